import { createHash } from "node:crypto";
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { decodeUserText } from "@crossbake/core";
import { Thrown, Unsupported } from "./errors.ts";
import type { Snapshot } from "./history/snapshot.ts";
import { treeRootOf } from "./tree.ts";

const LARGEST_FILE = 4 * 1024 * 1024;

/** The files that a recipe may read. */
export class Repository {
  readonly root: string;
  /** The recipe itself. */
  readonly file: string;
  readonly #folder: string;

  constructor(
    recipeFile: string,
    private readonly snapshot?: Snapshot,
  ) {
    this.file = snapshot?.placeOf(recipeFile) ?? realpathSync(recipeFile);
    this.#folder = dirname(this.file);
    this.root = snapshot?.folder ?? treeRootOf(this.#folder);
  }

  /** The absolute path, with links followed. Throws where it leads out of the repository. */
  inside(path: string): string {
    const absolute = resolve(this.#folder, path);
    this.snapshot?.restore(absolute);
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

  /** Git's hash of a folder. Evaluation cannot wait for the one of the archive package. */
  treeHash(path: string): Buffer {
    const hashOf = (type: string, body: Buffer): Buffer =>
      createHash("sha1").update(`${type} ${body.length}\0`).update(body).digest();
    const records = this.list(path).map((name) => {
      const file = join(this.inside(path), name);
      const status = lstatSync(file);
      if (status.isDirectory()) return { order: `${name}/`, head: `40000 ${name}`, hash: this.treeHash(file) };
      if (!status.isSymbolicLink() && this.kindOf(file) !== "file") throw new Thrown("a file is missing", file);
      const mode = status.isSymbolicLink() ? "120000" : status.mode & 0o100 ? "100755" : "100644";
      const body = status.isSymbolicLink() ? readlinkSync(file, "buffer") : readFileSync(file);
      return { order: name, head: `${mode} ${name}`, hash: hashOf("blob", body) };
    });
    const empty = hashOf("tree", Buffer.alloc(0));
    const kept = records.filter(({ order, hash }) => order !== ".git/" && !hash.equals(empty));
    kept.sort((left, right) => (left.order < right.order ? -1 : 1));
    return hashOf("tree", Buffer.concat(kept.flatMap(({ head, hash }) => [Buffer.from(`${head}\0`), hash])));
  }
}
