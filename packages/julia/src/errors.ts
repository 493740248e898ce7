import { CrossbakeError } from "@crossbake/core";

/** Something that the evaluator cannot or may not do. Julia's `try` does not catch it, since Julia might have done it. */
export class Unsupported extends Error {
  /** The file and line, added by the innermost expression that sees it. */
  place: string | undefined;

  /** `construct` is short, and the same wherever it occurs, so that failures can be counted by it. */
  constructor(
    readonly construct: string,
    readonly detail?: string,
  ) {
    super(construct);
  }
}

/** What Julia itself would throw. */
export class Thrown extends Unsupported {}

export class NoMethod extends Unsupported {}

export class NeedsDownload extends Unsupported {
  constructor(readonly url: string) {
    super("a download", url);
  }
}

export function asRecipeError(error: Unsupported, file: string): CrossbakeError {
  const { place = file, construct, detail } = error;
  const what = error instanceof Thrown ? `the recipe fails: ${construct}` : `cannot evaluate ${construct}`;
  return new CrossbakeError("invalid-recipe", `${place}: ${what}${detail ? ` (${detail})` : ""}.`, {
    hint: "Crossbake evaluates the part of Julia that docs/julia.md lists. Rewrite that line, or the recipe in TypeScript.",
    kind: "usage",
    cause: error,
  });
}
