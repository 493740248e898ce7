import { join } from "node:path";
import { loadRecipes, type Recipe } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";

/** Reads a recipe file of any kind. */
export async function readRecipeFile(store: Store, file: string): Promise<Recipe[]> {
  if (/\.jl$/i.test(file)) return (await import("@crossbake/julia")).loadJuliaRecipes(file, store.emit);
  return loadRecipes(file, { cacheFolder: join(store.home, "compiled") });
}
