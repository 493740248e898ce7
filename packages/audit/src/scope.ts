import { posix } from "node:path";
import type { Machine } from "@crossbake/binary";
import type { Binary, Subject } from "./check.ts";
import { linksOf } from "./linkage.ts";
import { binaryOf, symbolsOf } from "./machine.ts";
import type { Entry } from "./tree.ts";

/** The files in which a loader looks for a name. */
export interface Scope {
  /** Those of the package and its dependencies. */
  files: Set<Binary>;
  /** The file names of the system's libraries, and of what the loading program brings. */
  outside: Set<string>;
  /** A library is missing, and might define anything. */
  isPartial: boolean;
}

/** Who loads whom, and who exports what, among the files of a package and its dependencies. Read when first asked. */
export class Scopes {
  readonly #binaries = new Map<Entry, Binary | undefined>();
  readonly #exports = new Map<Binary, Set<string>>();

  constructor(private readonly subject: Subject) {
    for (const binary of subject.binaries) this.#binaries.set(binary.entry, binary);
  }

  /** All that is loaded with a file. */
  whole(binary: Binary): Scope {
    return this.#follow(binary, () => true);
  }

  /** One library that a file needs, and those which that one re-exports. */
  ofLibrary(binary: Binary, needed: string): Scope {
    return this.#follow(binary, (from, name) =>
      from === binary ? name === needed : from.image.needed.some((other) => other.name === name && other.reexported),
    );
  }

  defines({ files }: Scope, name: string): boolean {
    for (const file of files) {
      const names = this.#exports.get(file) ?? new Set(exportsOf(file));
      this.#exports.set(file, names);
      if (names.has(name)) return true;
    }
    return false;
  }

  /** Every program and library of the prefix that exports each of `names`. */
  definers(names: ReadonlySet<string>, machine: Machine): Map<string, Binary[]> {
    const definers = new Map([...names].map((name): [string, Binary[]] => [name, []]));
    for (const entry of this.subject.tree.allFiles) {
      const binary = this.#binaryOf(entry, machine);
      if (binary) for (const name of new Set(exportsOf(binary))) definers.get(name)?.push(binary);
    }
    return definers;
  }

  #follow(start: Binary, takes: (from: Binary, needed: string) => boolean): Scope {
    const scope: Scope = { files: new Set(), outside: new Set(), isPartial: false };
    // A set's iterator also visits what is added meanwhile.
    const reached = new Set([start]);
    for (const from of reached) {
      for (const { needed, state, path } of linksOf(this.subject, from)) {
        if (!takes(from, needed)) continue;
        const library = path === undefined ? undefined : this.#binaryOf(this.subject.tree.resolve(path), start.image);
        if (state === "missing" && !this.subject.isProvided?.(needed)) scope.isPartial = true;
        else if (!library) scope.outside.add(posix.basename(needed));
        else {
          scope.files.add(library);
          reached.add(library);
        }
      }
    }
    return scope;
  }

  #binaryOf(entry: Entry | undefined, machine: Machine): Binary | undefined {
    if (entry && !this.#binaries.has(entry)) this.#binaries.set(entry, binaryOf(entry, machine));
    return entry && this.#binaries.get(entry);
  }
}

function exportsOf(binary: Binary): string[] {
  return symbolsOf(binary).flatMap(({ name, imported }) => (imported ? [] : name));
}
