import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { decodeUserText } from "@crossbake/core";
import { Thrown, Unsupported } from "./errors.ts";

const LARGEST_FILE = 4 * 1024 * 1024;
const RECIPE = "build_tarballs.jl";

/** The files that a recipe may read. */
export class Repository {
  /** Its git repository, or the top of a tree laid out as `Z/Zlib`, or else its own folder. */
  readonly root: string;
  readonly #folder: string;

  constructor(recipeFile: string) {
    this.#folder = dirname(realpathSync(recipeFile));
    const above = [this.#folder];
    for (let folder = this.#folder; dirname(folder) !== folder; folder = dirname(folder)) above.push(dirname(folder));
    const letter = above.find((folder, index) => /^[A-Z]$/.test(basename(folder)) && index > 0 && index < 5);
    this.root = above.find((folder) => existsSync(join(folder, ".git"))) ?? (letter ? dirname(letter) : this.#folder);
  }

  /** The absolute path, with links followed. Throws where it leads out of the repository. */
  inside(path: string): string {
    const absolute = resolve(this.#folder, path);
    const real = existsSync(absolute) ? realpathSync(absolute) : absolute;
    // Recipes outside any repository still share a common.jl one folder up.
    const isShared = this.root === this.#folder && dirname(real) === dirname(this.root) && real.endsWith(".jl");
    if (isShared || join(real, sep).startsWith(join(this.root, sep))) return real;
    throw new Unsupported("a path outside the recipe's repository", path);
  }

  kindOf(path: string): "file" | "folder" | undefined {
    const status = statSync(this.inside(path), { throwIfNoEntry: false });
    return status?.isFile() ? "file" : status?.isDirectory() ? "folder" : undefined;
  }

  read(path: string): string {
    if (this.kindOf(path) !== "file") throw new Thrown("a file is missing", path);
    if (statSync(this.inside(path)).size > LARGEST_FILE) throw new Unsupported("a file this large", path);
    return decodeUserText(readFileSync(this.inside(path)), path);
  }

  /** Throws if a link below the folder, or below one that such a link leads to, leaves the repository. */
  checkLinksBelow(folder: string, seen = new Set<string>()): void {
    if (this.kindOf(folder) !== "folder" || seen.size === seen.add(this.inside(folder)).size) return;
    for (const name of this.list(folder)) this.checkLinksBelow(join(folder, name), seen);
  }

  list(path: string): string[] {
    if (this.kindOf(path) !== "folder") throw new Thrown("a folder is missing", path);
    return readdirSync(this.inside(path)).sort();
  }
}

/** The files of a tree that may build the package `name`: `N/Name`, and the folders in it for variants and versions. */
export function recipeFilesFor(root: string, name: string): string[] {
  const bare = name.replace(/_jll$/i, "").toLowerCase();
  const folders = (parent: string): string[] =>
    existsSync(parent)
      ? readdirSync(parent, { withFileTypes: true })
          .filter((entry) => entry.isDirectory())
          .map((entry) => join(parent, entry.name))
      : [];
  const families = [root, join(root, bare.charAt(0).toUpperCase())].flatMap(folders);
  const isNamed = (folder: string): boolean => basename(folder).toLowerCase().split("@")[0] === bare;
  const variants = families.filter((folder) => bare.startsWith(basename(folder).toLowerCase())).flatMap(folders);
  return [...families, ...variants]
    .filter(isNamed)
    .map((folder) => join(folder, RECIPE))
    .filter(existsSync)
    .sort();
}
