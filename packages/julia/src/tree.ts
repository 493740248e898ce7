import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export const RECIPE = "build_tarballs.jl";

/** The git repository that holds a recipe's folder, or the top of a tree laid out as `Z/Zlib`, or else that folder. */
export function treeRootOf(start: string): string {
  const above = [start];
  for (let folder = start; dirname(folder) !== folder; folder = dirname(folder)) above.push(dirname(folder));
  const letter = above.find((folder, index) => /^[A-Z]$/.test(basename(folder)) && index > 0 && index < 5);
  return above.find((folder) => existsSync(join(folder, ".git"))) ?? (letter ? dirname(letter) : start);
}

/** The files of a tree that may build the package `name`: `N/Name`, and the folders for variants and versions. */
export function recipeFilesFor(root: string, name: string): string[] {
  const bare = name.replace(/_jll$/i, "").toLowerCase();
  const named = (folders: string[]): string[] =>
    folders
      .filter((folder) => basename(folder).toLowerCase().split("@")[0] === bare)
      .map((folder) => join(folder, RECIPE))
      .filter(existsSync)
      .sort();
  const families = [root, join(root, bare.charAt(0).toUpperCase())].flatMap(foldersIn);
  const variants = families.filter((folder) => bare.startsWith(basename(folder).toLowerCase())).flatMap(foldersIn);
  const near = named([...families, ...variants]);
  if (near.length > 0) return near;
  // Some are filed under another name, as Clang is under LLVM.
  const letters = foldersIn(root).filter((folder) => /^[A-Z]$/.test(basename(folder)));
  return named(letters.flatMap(foldersIn).flatMap((family) => [family, ...foldersIn(family)]));
}

function foldersIn(parent: string): string[] {
  if (!existsSync(parent)) return [];
  return readdirSync(parent, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => join(parent, entry.name));
}
