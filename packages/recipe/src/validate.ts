import type { ErrorObject } from "ajv";
import { validate } from "#validate-recipe";
import { choiceHint, Field, invalidRecipe, shown } from "./problem.ts";
import type { RecipeShorthand } from "./shorthand.ts";

interface Complaint {
  problem: string;
  hint?: string;
}

const MOST_SHOWN = 10;
const TYPE_NAMES: Record<string, string> = {
  string: "a string",
  boolean: "true or false",
  array: "an array",
  object: "an object",
};

/** Checks a file's recipe, or its array of recipes, against the schema, and reports every fault at once. */
export function validateRecipes(value: unknown, file: string): RecipeShorthand | RecipeShorthand[] {
  if (validate(value)) return value as RecipeShorthand | RecipeShorthand[];
  const complaints = (validate.errors ?? [])
    // These only repeat that one of their branches failed.
    .filter(({ keyword }) => keyword !== "if")
    // A misspelled field is also a missing one, and the spelling is the cause.
    .sort((left, right) => Number(left.keyword === "required") - Number(right.keyword === "required"))
    .map((error) => complaintOf(error, new Field(file).at(...error.instancePath.split("/").slice(1))));
  const fallback = "docs/recipes.md describes every field.";
  const [first] = complaints;
  if (first && complaints.length === 1) throw invalidRecipe(file, `${first.problem}.`, first.hint ?? fallback);
  const lines = complaints.slice(0, MOST_SHOWN).map(({ problem, hint }) => `\n  ${problem}.${hint ? ` ${hint}` : ""}`);
  throw invalidRecipe(file, `${complaints.length} fields are wrong.${lines.join("")}`, fallback);
}

function complaintOf({ keyword, params, data, parentSchema, message }: ErrorObject, field: Field): Complaint {
  const mustBe = (expected: string): string => `${field.label} is ${shown(data)}, but must be ${expected}`;
  switch (keyword) {
    case "additionalProperties": {
      const fields = Object.keys(parentSchema?.properties).filter((name) => name !== "$schema");
      return {
        problem: `${field.label} has the unknown field ${shown(params.additionalProperty)}`,
        hint: choiceHint(params.additionalProperty, fields),
      };
    }
    case "required":
      return { problem: `${field.at(params.missingProperty).label} is missing` };
    case "type":
      return {
        problem: mustBe(
          [params.type]
            .flat()
            .map((type) => TYPE_NAMES[type] ?? type)
            .join(" or "),
        ),
      };
    case "pattern":
      return { problem: mustBe(parentSchema?.patternErrorMessage) };
    case "minItems":
      return { problem: mustBe("an array with at least one item") };
    case "enum":
      return { problem: `${field.label} cannot be ${shown(data)}`, hint: choiceHint(data, params.allowedValues) };
    case "discriminator": {
      const branches: { properties: { type: { const: string } } }[] = parentSchema?.oneOf;
      const types = branches.map(({ properties }) => properties.type.const);
      const problem = params.tagValue === undefined ? "is missing" : `cannot be ${shown(params.tagValue)}`;
      return { problem: `${field.at("type").label} ${problem}`, hint: choiceHint(params.tagValue, types) };
    }
    default:
      return { problem: `${field.label} ${message}` };
  }
}
