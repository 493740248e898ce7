import { chmodSync, constants, copyFileSync, mkdirSync, rmdirSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { FIXED_TIME } from "@crossbake/archive";
import { type Finding, findingOf, OTHER_CHECKS, Tree } from "@crossbake/audit";
import { type Emit, sha256OfFile } from "@crossbake/core";

type Entry = Tree["entries"][number];

export interface Unpacked {
  name: string;
  /** A copy that no sandbox sees. */
  folder: string;
}

/** What was copied into a prefix, by path. */
export type Planted = Map<string, { name: string; entry: Entry }>;

/** Copies packages into `prefix`. Where two have one path, or the prefix has it already, the first stays. */
export async function plant(packages: readonly Unpacked[], prefix: string, emit: Emit): Promise<Planted> {
  const planted: Planted = new Map();
  const taken = new Map(new Tree(prefix).entries.map((entry) => [entry.path, entry]));
  for (const { name, folder } of packages) {
    for (const entry of new Tree(folder).entries) {
      const { path, type } = entry;
      const earlier = taken.get(path);
      // Never through a link that an earlier package has in the place of a folder.
      if (entry.folder !== "." && taken.get(entry.folder)?.type !== "directory") continue;
      if (earlier) {
        const message = `${name} has its own ${path}; that of ${planted.get(path)?.name ?? "the package"} is used.`;
        if (!(await isSame(earlier, entry))) emit({ type: "warning", message });
        continue;
      }
      const copy = join(prefix, path);
      if (type === "directory") mkdirSync(copy);
      else if (type === "symlink") symlinkSync(entry.linkTarget, copy);
      else if (type === "file") copyFileSync(entry.onDisk, copy, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
      else continue;
      if (type === "directory") chmodSync(copy, 0o755);
      // A new time would make crossbake dev compile everything again.
      if (type === "file") utimesSync(copy, FIXED_TIME, FIXED_TIME);
      taken.set(path, entry);
      planted.set(path, { name, entry });
    }
  }
  return planted;
}

/**
 * Takes dependencies' files out of the prefix again, also those that the script changed.
 * A changed one stays only if its package is not among `runtimeNames`, and so cannot clash on a user's machine.
 */
export async function uproot(planted: Planted, prefix: string, runtimeNames: readonly string[]): Promise<Finding[]> {
  if (planted.size === 0) return [];
  const findings: Finding[] = [];
  for (const entry of new Tree(prefix).entries.reverse()) {
    const { name, entry: original } = planted.get(entry.path) ?? {};
    if (name === undefined || !original) continue;
    if (entry.type === "directory") {
      removeIfEmpty(entry.onDisk);
      continue;
    }
    const isChanged = !(await isSame(original, entry));
    const ships = isChanged && !runtimeNames.includes(name);
    if (!ships) rmSync(entry.onDisk);
    const message = `The script changed this file of ${name}. ${ships ? "It ships as changed." : "It is left out."}`;
    if (isChanged) findings.unshift(findingOf(OTHER_CHECKS.dependencyFile, { path: entry.path, message }));
  }
  return findings;
}

export function removeEmptyFolders(tree: Tree): void {
  for (const { type, onDisk } of tree.entries.reverse()) if (type === "directory") removeIfEmpty(onDisk);
  tree.refresh([]);
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOTEMPTY") throw error;
  }
}

async function isSame(left: Entry, right: Entry): Promise<boolean> {
  if (left.type !== right.type || left.linkTarget !== right.linkTarget) return false;
  if (left.type !== "file") return true;
  return left.size === right.size && (await sha256OfFile(left.onDisk)) === (await sha256OfFile(right.onDisk));
}
