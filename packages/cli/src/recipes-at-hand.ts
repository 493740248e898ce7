import { findRecipeByName, recipeCollections, recipeNamesIn } from "@crossbake/recipe";

/** The recipes that a bare name finds: those in ./recipes, and then the shipped ones that those do not hide. */
export async function namedRecipes(cwd: string): Promise<{ name: string; find: () => Promise<string | undefined> }[]> {
  const collections = recipeCollections(cwd);
  const names = new Map<string, string>();
  for (const collection of collections) {
    for (const name of await recipeNamesIn([collection])) {
      if (!names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
    }
  }
  return [...names.values()].map((name) => ({ name, find: () => findRecipeByName(name, collections) }));
}
