import { inspect } from "node:util";
import { CrossbakeError, nearestSpelling } from "@crossbake/core";

/** `place` is the recipe's file, with a line where one is known. */
export function invalidRecipe(place: string, problem: string, hint: string, cause?: unknown): CrossbakeError {
  return new CrossbakeError("invalid-recipe", `${place}: ${problem}`, { hint, kind: "usage", cause });
}

/** One place in a recipe, such as `sources[0].url`, to complain about. */
export class Field {
  constructor(
    readonly file: string,
    readonly path = "",
  ) {}

  at(...keys: (string | number)[]): Field {
    const steps = keys.map((key) => (/^\d+$/.test(String(key)) ? `[${key}]` : `.${key}`));
    return new Field(this.file, `${this.path}${steps.join("")}`.replace(/^\./, ""));
  }

  get label(): string {
    return this.path || "the recipe";
  }

  error(problem: string, hint: string): CrossbakeError {
    return invalidRecipe(this.file, `${this.label} ${problem}.`, hint);
  }

  /** Runs `read`, and says in its complaint that this field is the subject. */
  check<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof CrossbakeError)) throw error;
      throw invalidRecipe(this.file, `${this.label}: ${error.message}`, error.hint ?? "", error);
    }
  }
}

export function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 100 ? `${value.slice(0, 100)}…` : value);
  if (Array.isArray(value)) return value.length === 0 ? "an empty array" : "an array";
  if (value instanceof Promise) return "a promise";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : inspect(value);
}

export function choiceHint(written: unknown, choices: readonly string[]): string {
  // Any two short words are a few edits apart, so for those the list says more than a guess.
  const nearest =
    typeof written === "string" && (written.length > 3 || choices.length > 5)
      ? nearestSpelling(written, choices)
      : undefined;
  return nearest ? `Did you mean "${nearest}"?` : `Use one of ${choices.join(", ")}.`;
}
