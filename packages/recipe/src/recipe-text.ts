import { readFile, stat } from "node:fs/promises";
import { CrossbakeError, decodeUserText } from "@crossbake/core";
import { invalidRecipe } from "./problem.ts";

const DEFAULT_MAX_BYTES = 4 * 1024 * 1024;

/** Reads a recipe, or a file that it names, within the limit on a recipe's size. */
export async function readRecipeText(path: string): Promise<string> {
  const limit = Number(process.env.CROSSBAKE_MAX_RECIPE_BYTES) || DEFAULT_MAX_BYTES;
  const status = await stat(path);
  // A pipe or a device would never end.
  if (!status.isFile()) throw invalidRecipe(path, "this is not a regular file.", "Name a file of text.");
  if (status.size > limit) {
    throw new CrossbakeError(
      "limit-exceeded",
      `${path} has ${status.size} bytes; the limit for a recipe is ${limit}.`,
      {
        hint: "Move data into a source, or raise CROSSBAKE_MAX_RECIPE_BYTES.",
        kind: "usage",
      },
    );
  }
  return decodeUserText(await readFile(path), path);
}
