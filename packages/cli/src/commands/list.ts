import { readRecipeFile } from "@crossbake/builder";
import { asCrossbakeError, shippedPath } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { recipeFileIn } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";
import type { Command } from "commander";
import { withStore } from "../context.ts";
import { type ErrorJson, errorAsJson, printJson, printLine, printTable } from "../output.ts";
import { namedRecipes } from "../recipes-at-hand.ts";
import type { Cell } from "../terminal/table.ts";

interface Listed {
  /** What `crossbake build` takes. */
  name: string;
  file?: string;
  shipped?: boolean;
  package?: string;
  version?: string;
  description?: string;
  platforms?: string[];
  /** Why it does not load. */
  error?: ErrorJson;
}

export function register(program: Command): void {
  program
    .command("list")
    .description("list the recipes in this folder, in ./recipes and in the shipped collection")
    .argument("[word]", "show only those with this in their name or description")
    .option("--json", "print one JSON document")
    .action(list);
}

async function list(word: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const cwd = process.cwd();
  const all = await withStore({}, async (store) => {
    const found: Listed[] = [];
    for (const { name, find } of [{ name: ".", find: () => recipeFileIn(cwd) }, ...(await namedRecipes(cwd))]) {
      found.push(...(await describe(store, name, find)));
    }
    return found;
  });
  const recipes = all.filter((recipe) =>
    [recipe.name, recipe.package, recipe.description]
      .join("\n")
      .toLowerCase()
      .includes(word?.toLowerCase() ?? ""),
  );
  if (json) return printJson({ ok: true, recipes });
  if (recipes.length === 0) return printLine(`No recipe at hand mentions ${word}.`);
  const heads = ["Recipe", "Version", "From", "Description"].map((text): Cell => ({ text, style: "bold" }));
  printTable([heads, ...recipes.map(rowOf)], { cutsLast: true });
}

/** One recipe that does not load hides no other. */
async function describe(store: Store, name: string, find: () => Promise<string | undefined>): Promise<Listed[]> {
  let file: string | undefined;
  try {
    file = await find();
    const shipped = file?.startsWith(shippedPath("recipes/"));
    return (file ? await readRecipeFile(store, file) : []).map((recipe) => {
      const { version, description, platforms } = recipe;
      return { name, file, shipped, package: recipe.name, version, description, platforms: platforms.map(triplet) };
    });
  } catch (error) {
    return [{ name, file, error: errorAsJson(asCrossbakeError(error)) }];
  }
}

function rowOf({ name, version = "-", shipped, description = "", error }: Listed): Cell[] {
  const about: Cell = error ? { text: `Does not load: ${error.message}`, style: "red" } : description;
  return [name, version, shipped ? "shipped" : "here", about];
}
