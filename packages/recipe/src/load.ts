import { extname, resolve } from "node:path";
import { readJsonRecipe } from "./load-json.ts";
import { runRecipeModule } from "./load-module.ts";
import { normaliseRecipes } from "./normalise.ts";
import { invalidRecipe } from "./problem.ts";
import type { Recipe } from "./types.ts";

export interface LoadOptions {
  /** Where compiled recipes are kept between runs. Without it, each load starts esbuild. */
  cacheFolder?: string;
}

export const MODULE_EXTENSIONS = [".ts", ".mts", ".js", ".mjs"];

/** Reads every recipe of a TypeScript, JavaScript or JSON file. */
export async function loadRecipes(path: string, { cacheFolder }: LoadOptions = {}): Promise<Recipe[]> {
  const file = resolve(path);
  const extension = extname(file).toLowerCase();
  if (extension === ".json") return normaliseRecipes(await readJsonRecipe(file), file);
  if (MODULE_EXTENSIONS.includes(extension)) return normaliseRecipes(await runRecipeModule(file, cacheFolder), file);
  throw invalidRecipe(
    file,
    "this is not a recipe.",
    `A recipe's name ends in ${MODULE_EXTENSIONS.join(", ")}, .json or .jl.`,
  );
}
