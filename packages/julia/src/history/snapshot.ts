import { existsSync, lstatSync, mkdirSync, realpathSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative, sep } from "node:path";
import { Unsupported } from "../errors.ts";
import { askGit } from "./git.ts";

const [LINK, PROGRAM] = ["120000", "100755"];

/** A repository as it was at a commit. Its files appear in `folder` as a recipe asks for them. */
export class Snapshot {
  readonly folder: string;
  readonly #restored = new Set<string>();

  constructor(
    readonly root: string,
    readonly commit: string,
    folder: string,
  ) {
    this.folder = realpathSync(folder);
  }

  /** Where a file of the work tree lies here. */
  placeOf(file: string): string {
    return join(this.folder, relative(this.root, file));
  }

  /** Makes a path below `folder` what it was, with all that is in it and all that its links lead to. */
  restore(absolute: string): void {
    const path = relative(this.folder, absolute) || ".";
    if (path.split(sep)[0] === ".." || this.#restored.has(path)) return;
    this.#restored.add(path);
    const entries = this.#entries(["-r"], [path]);
    if (entries.length > 0) this.#write(entries);
    else {
      // The way there may lead through a link.
      const above = path.split(sep).map((_, index, parts) => parts.slice(0, index).join("/") || ".");
      this.#write(this.#entries([], above).filter((entry) => entry.mode === LINK && above.includes(entry.path)));
    }
  }

  #entries(options: string[], paths: string[]): Entry[] {
    const listing = askGit(this.root, [
      "--literal-pathspecs",
      "ls-tree",
      "-z",
      ...options,
      this.commit,
      "--",
      ...paths,
    ]);
    if (!listing) throw new Unsupported("a commit that the repository does not have", this.commit);
    const found = listing.toString().matchAll(/(?<=^|\0)(\d+) blob (\w+)\t([^\0]+)/g);
    return [...found].map(([, mode = "", blob = "", path = ""]) => ({ mode, blob, path }));
  }

  #write(entries: readonly Entry[]): void {
    if (entries.length === 0) return;
    const stream = askGit(this.root, ["cat-file", "--batch"], entries.map(({ blob }) => `${blob}\n`).join(""));
    let at = 0;
    for (const { mode, path } of entries) {
      const start = (stream?.indexOf("\n", at) ?? 0) + 1;
      const size = /^\w+ blob (\d+)\n$/.exec(stream?.toString("utf8", at, start) ?? "")?.[1];
      if (!stream || !size) throw new Unsupported("a file that this clone lacks", path);
      const content = stream.subarray(start, start + Number(size));
      at = start + content.length + 1;
      const file = this.#prepared(path);
      if (!lstatSync(file, { throwIfNoEntry: false })) {
        // Another run may be reading the same snapshot.
        const partial = join(this.folder, `.${process.pid}.partial`);
        if (mode === LINK) symlinkSync(content, partial);
        else writeFileSync(partial, content, { mode: mode === PROGRAM ? 0o755 : 0o644 });
        renameSync(partial, file);
      }
      if (mode === LINK) this.restore(join(this.folder, posix.dirname(path), content.toString()));
    }
  }

  /** Makes a file's folders. A forged tree could lead them through `..` or a link. */
  #prepared(path: string): string {
    const file = join(this.folder, path);
    let nearest = dirname(file);
    while (!existsSync(nearest)) nearest = dirname(nearest);
    if (path.split("/").includes("..") || realpathSync(nearest) !== nearest)
      throw new Unsupported("a path outside the recipe's repository", path);
    mkdirSync(dirname(file), { recursive: true });
    return file;
  }
}

interface Entry {
  mode: string;
  blob: string;
  path: string;
}
