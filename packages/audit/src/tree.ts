import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { bytesOf, statusOf } from "@crossbake/archive";
import { type FileContent, inspectFile } from "@crossbake/binary";

const MOST_LINKS = 40;
const LARGEST_TEXT = 8 * 1024 * 1024;

/** One name in a package. No link is ever followed on disk. */
export class Entry {
  #content: FileContent | undefined;

  constructor(
    /** Relative to the package. */
    readonly path: string,
    private readonly root: string,
    readonly type: "file" | "directory" | "symlink" | "special" | "unnameable",
    readonly mode = 0,
    readonly size = 0,
    readonly linkTarget = "",
  ) {}

  get onDisk(): string {
    return `${this.root}/${this.path}`;
  }

  get name(): string {
    return posix.basename(this.path);
  }

  get folder(): string {
    return posix.dirname(this.path);
  }

  get content(): FileContent {
    this.#content ??= this.type === "file" ? inspectFile(this.onDisk) : { type: "other" };
    return this.#content;
  }

  /** Whether both are files of the same bytes. */
  equals(other: Entry): boolean {
    if (this.type !== "file" || other.type !== "file" || this.size !== other.size) return false;
    return this === other || readFileSync(this.onDisk).equals(readFileSync(other.onDisk));
  }

  /** The bytes, one to a character, of a file that may be text. */
  readText(): string | undefined {
    if (this.type !== "file" || this.size > LARGEST_TEXT) return undefined;
    const text = readFileSync(this.onDisk, "latin1");
    return text.includes("\0") ? undefined : text;
  }
}

/** A package's files, over those of its dependencies: what a user has after unpacking all into one prefix. */
export class Tree {
  #own = new Map<string, Entry>();
  #others: Map<string, Entry> | undefined;
  #byName: Map<string, Entry[]> | undefined;

  constructor(
    readonly folder: string,
    private readonly dependencyFolders: readonly string[] = [],
  ) {
    this.refresh([]);
  }

  /** The package's own entries, sorted by path. */
  get entries(): Entry[] {
    return [...this.#own.values()];
  }

  get files(): Entry[] {
    return this.entries.filter(({ type }) => type === "file");
  }

  /** The package's files, and those of its dependencies that they do not hide. */
  get allFiles(): Entry[] {
    const others = [...this.#dependencies().values()].filter(
      ({ path, type }) => type === "file" && !this.#own.has(path),
    );
    return [...this.files, ...others];
  }

  own(path: string): Entry | undefined {
    return this.#own.get(path);
  }

  /** Lists the folder again. What was read of files other than `changed` is kept. */
  refresh(changed: readonly string[]): void {
    for (const path of changed) this.#own.delete(path);
    this.#own = byPath(scan(this.folder, "", this.#own));
    this.#byName = undefined;
  }

  /** What `path` leads to, through links. Undefined where that is missing, or outside the prefix. */
  resolve(path: string): Entry | undefined {
    const pending = path.split("/").reverse();
    const reached: string[] = [];
    for (let links = 0, part = pending.pop(); part !== undefined; part = pending.pop()) {
      if (part === "" || part === ".") continue;
      if (part === "..") {
        if (reached.pop() === undefined) return undefined;
        continue;
      }
      const entry = this.#at([...reached, part].join("/"));
      if (entry?.type === "symlink") {
        if (++links > MOST_LINKS || entry.linkTarget.startsWith("/")) return undefined;
        pending.push(...entry.linkTarget.split("/").reverse());
      } else if (entry && (entry.type === "directory" || pending.length === 0)) reached.push(part);
      else return undefined;
    }
    return reached.length === 0 ? new Entry(".", this.folder, "directory") : this.#at(reached.join("/"));
  }

  /** Entries of the package and its dependencies that have this name, in any letter case. */
  named(name: string): Entry[] {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const entry of [...this.#own.values(), ...this.#dependencies().values()]) {
        const key = entry.name.toLowerCase();
        const namesakes = this.#byName.get(key);
        if (namesakes) namesakes.push(entry);
        else this.#byName.set(key, [entry]);
      }
    }
    return this.#byName.get(name.toLowerCase()) ?? [];
  }

  #at(path: string): Entry | undefined {
    return this.#own.get(path) ?? this.#dependencies().get(path);
  }

  #dependencies(): Map<string, Entry> {
    this.#others ??= byPath(this.dependencyFolders.toReversed().flatMap((folder) => [...scan(folder, "")]));
    return this.#others;
  }
}

function byPath(entries: Iterable<Entry>): Map<string, Entry> {
  const map = new Map<string, Entry>();
  for (const entry of entries) map.set(entry.path, entry);
  return map;
}

function* scan(root: string, prefix: string, known?: Map<string, Entry>): Generator<Entry> {
  for (const bytes of readdirSync(join(root, prefix), "buffer").sort(Buffer.compare)) {
    const path = prefix + bytes.toString();
    const earlier = known?.get(path);
    const isUtf8 = Buffer.from(bytes.toString()).equals(bytes);
    const entry = earlier ?? (isUtf8 ? entryAt(root, path) : new Entry(path, root, "unnameable"));
    yield entry;
    if (entry.type === "directory") yield* scan(root, `${path}/`, known);
  }
}

function entryAt(root: string, path: string): Entry {
  // A folder on Windows has no execute bits, and must not be faulted for that.
  const { type, mode, size, linkTarget } = statusOf(`${root}/${path}`, 0o755);
  return new Entry(path, root, type, mode, size, bytesOf(linkTarget).toString());
}
