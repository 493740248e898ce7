import type { BinaryImage } from "@crossbake/binary";
import { compareNumerically } from "@crossbake/core";
import type { ConcretePlatform } from "@crossbake/platform";
import type { Product } from "@crossbake/recipe";
import type { Entry, Tree } from "./tree.ts";

const SHOWN_NAMES = 8;

export interface Finding {
  check: string;
  severity: "error" | "warning" | "fixed";
  /** Within the package. */
  path?: string;
  message: string;
  hint?: string;
  /** The recipe's reason, where a waiver made this a warning. */
  waived?: string;
}

/** A change to the load commands of a binary. */
export interface BinaryEdit {
  libraryName?: string;
  /** New names of needed libraries, by the old. */
  renames?: Record<string, string>;
  addNeeded?: string[];
  /** An edit that drops one and adds another puts that in its place. */
  dropRpaths?: string[];
  addRpaths?: string[];
  sign?: boolean;
}

/** What to do about the observed path. */
export type Repair =
  | { type: "delete" }
  | { type: "make-executable" }
  | { type: "write"; latin1: string }
  | { type: "link"; at: string; target: string }
  | { type: "add"; at: string; from: Entry }
  | { type: "move"; to: string }
  /** Replaces a link by real files, listed as the path to make and the file to copy. */
  | { type: "copy"; files: [path: string, from: Entry][] }
  | ({ type: "edit" } & BinaryEdit);

export interface Observation {
  path?: string;
  /** The cause, as a sentence about `path`. */
  message: string;
  /** Replace the check's own. `none` is for what is only worth mending, not reporting. */
  severity?: "error" | "warning" | "none";
  remedy?: string;
  repair?: Repair;
}

/** A program or shared library of the audited platform. */
export interface Binary<Image extends BinaryImage = BinaryImage> {
  entry: Entry;
  path: string;
  image: Image;
}

export interface Subject {
  tree: Tree;
  /** Absent for a package that claims to suit every machine. */
  platform: ConcretePlatform | undefined;
  /** The oldest C library or OS release that it has to run on. */
  floor: string;
  /** The package's name, if it is known. */
  name: string | undefined;
  /** What its recipe declares, if that is known. */
  products?: readonly Product[];
  binaries: readonly Binary[];
  /** Tells the libraries that the program which loads the package brings along, as Julia does GCC's runtimes. */
  isProvided?: (library: string) => boolean;
}

export interface Check {
  /** Stable: recipes name it in their waivers. */
  name: string;
  severity: "error" | "warning";
  /** For docs/audit.md: what it finds, and what a build does about that. */
  finds: string;
  mends?: string;
  remedy: string;
  run(subject: Subject): Iterable<Observation>;
}

export function binariesOf<Format extends BinaryImage["format"]>(
  { binaries }: Subject,
  format: Format,
): Binary<Extract<BinaryImage, { format: Format }>>[] {
  return binaries.filter(
    (binary): binary is Binary<Extract<BinaryImage, { format: Format }>> => binary.image.format === format,
  );
}

/** Names for a message: the first few, and how many more there are. */
export function listed(names: readonly string[]): string {
  const more = names.length - SHOWN_NAMES;
  return names.slice(0, SHOWN_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** `11` and `11.0` are one release. */
export function compareVersions(left: string, right: string): number {
  const padded = (version: string): string => `${version}.0.0`.split(".", 3).join(".");
  return left === right ? 0 : compareNumerically(padded(left), padded(right));
}
