import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { CrossbakeError, nearestSpelling, shippedPath, unlessMissing } from "@crossbake/core";
import { MODULE_EXTENSIONS } from "./load.ts";
import { invalidRecipe } from "./problem.ts";

const OWN_FILES = [...MODULE_EXTENSIONS, ".json"].map((extension) => `build_tarballs${extension}`);
const JULIA_FILE = "build_tarballs.jl";

/** The file meant by a path to it, a path to its folder, or a name in `./recipes` or the shipped collection. */
export async function findRecipeFile(nameOrPath: string, cwd: string): Promise<string> {
  const path = resolve(cwd, nameOrPath);
  // A Julia recipe as it was at a commit, which may no longer be in the tree.
  if (/\.jl@[0-9a-f]{40,64}$/.test(path)) return path;
  const status = await unlessMissing(stat(path));
  const isName = /^[\w+-][\w.+-]*$/.test(nameOrPath);
  // A source folder or a program called `zlib` must not hide the recipe of that name.
  if (status?.isFile() && (!isName || nameOrPath.includes("."))) return path;
  const collections = recipeCollections(cwd);
  const found = (await recipeFileIn(path)) ?? (isName ? await findRecipeByName(nameOrPath, collections) : undefined);
  if (found) return found;

  const names = isName ? await recipeNamesIn(collections) : [];
  const nearest = nearestSpelling(nameOrPath, names);
  const problem = status?.isDirectory()
    ? `The folder ${path} holds no build_tarballs.ts, .js, .json or .jl.`
    : `There is no recipe ${isName ? `called ${nameOrPath}` : `at ${path}`}.`;
  const choices = names.length > 0 ? `, or one of ${names.join(", ")}` : "";
  throw new CrossbakeError("recipe-not-found", problem, {
    hint: nearest ? `Did you mean ${nearest}?` : `Name a recipe's file or its folder${choices}.`,
    kind: "usage",
  });
}

/** The folders in which a bare name is looked up, in order. */
export function recipeCollections(cwd: string): string[] {
  return [resolve(cwd, "recipes"), shippedPath("recipes")];
}

/** Looks for `<collection>/<name>/build_tarballs.*`. Letter case and a `_jll` suffix do not matter. */
export async function findRecipeByName(name: string, collections: readonly string[]): Promise<string | undefined> {
  for (const collection of collections) {
    const file = await (await finderIn(collection))(name);
    if (file) return file;
  }
  return undefined;
}

/** The same for many names in one collection, which is listed once. */
export async function finderIn(collection: string): Promise<(name: string) => Promise<string | undefined>> {
  const spellings = new Map<string, string[]>();
  for (const entry of await entriesOf(collection)) {
    spellings.set(entry.toLowerCase(), [...(spellings.get(entry.toLowerCase()) ?? []), entry]);
  }
  return async (name) => {
    const bare = name.replace(/_jll$/i, "");
    const folders = spellings.get(bare.toLowerCase()) ?? [];
    for (const folder of folders.includes(bare) ? [bare, ...folders] : folders) {
      const file = await recipeFileIn(join(collection, folder));
      if (file) return file;
    }
    return undefined;
  };
}

/** The names that `findRecipeByName` would find, for suggestions. */
export async function recipeNamesIn(collections: readonly string[]): Promise<string[]> {
  const names = new Set<string>();
  for (const collection of collections) {
    for (const name of await entriesOf(collection)) {
      const files = await entriesOf(join(collection, name));
      if (files.some((file) => file === JULIA_FILE || OWN_FILES.includes(file))) names.add(name);
    }
  }
  return [...names].sort();
}

/** A folder's recipe file. One that was imported from Julia wins over its original. */
export async function recipeFileIn(folder: string): Promise<string | undefined> {
  const entries = await entriesOf(folder);
  const own = OWN_FILES.filter((name) => entries.includes(name));
  if (own.length > 1) throw invalidRecipe(folder, `this holds ${own.join(" and ")}.`, "Name one file, or keep one.");
  const name = own[0] ?? entries.find((entry) => entry === JULIA_FILE);
  return name && join(folder, name);
}

async function entriesOf(folder: string): Promise<string[]> {
  return ((await unlessMissing(readdir(folder))) ?? []).sort();
}
