import { join } from "node:path";
import { loadRecipes, type Recipe } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";

type Reader = (file: string) => Promise<Recipe[]>;

const readers = new Map<Store | "every store", Reader>();

/** Puts `reader` in the place of the files. A delegate's host notes what a plan reads, and its Linux side is told. */
export function readRecipesThrough(store: Store | "every store", reader: Reader): void {
  readers.set(store, reader);
}

/** Reads a recipe file of any kind. */
export async function readRecipeFile(store: Store, file: string): Promise<Recipe[]> {
  const reader = readers.get(store) ?? readers.get("every store");
  if (reader) return reader(file);
  if (/\.jl(@[0-9a-f]+)?$/i.test(file)) return (await import("@crossbake/julia")).loadJuliaRecipes(store, file);
  return loadRecipes(file, { cacheFolder: join(store.home, "compiled") });
}
