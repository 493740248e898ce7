import { lstatSync } from "node:fs";
import { mkdir, readFile, rename, utimes } from "node:fs/promises";
import { join } from "node:path";
import { Tree } from "@crossbake/audit";
import { removeTree, sha256OfFile } from "@crossbake/core";
import { COMPILED_TIME } from "@crossbake/sources";

/**
 * Moves into `folder` those files of `fresh` that differ from what is there, and removes those of `earlier` that are
 * gone. All else, such as objects, keeps its time. Returns the paths of the files, for the next call.
 */
export async function syncSources(fresh: string, folder: string, earlier: readonly string[]): Promise<string[]> {
  const [wanted, present] = [new Tree(fresh), new Tree(folder)];
  for (const path of earlier) {
    const stale = !wanted.own(path) && present.own(path);
    if (stale) await removeTree(stale.onDisk);
  }
  const now = new Date();
  for (const { path, type, onDisk, size, mode, linkTarget } of wanted.entries) {
    const old = present.own(path);
    const isAlike = old?.type === type && old.linkTarget === linkTarget;
    // The script has remade what the author's make left, which must not come back.
    if (isAlike && (type !== "file" || isCompiled(onDisk))) continue;
    const mayBeSame = isAlike && old.size === size && (old.mode & 0o100) === (mode & 0o100);
    if (mayBeSame && (await readFile(old.onDisk)).equals(await readFile(onDisk))) continue;
    if (old) await removeTree(old.onDisk);
    if (old && type === "file") await utimes(onDisk, now, now);
    if (type === "directory") await mkdir(join(folder, path));
    else if (type !== "unnameable") await rename(onDisk, join(folder, path));
  }
  return wanted.entries.filter(({ type }) => type !== "directory").map(({ path }) => path);
}

/** The path and hash of each compiled file among freshly laid sources. */
export async function compiledFilesIn(fresh: string): Promise<string[]> {
  const files: string[] = [];
  for (const { path, type, onDisk } of new Tree(fresh).entries) {
    if (type === "file" && isCompiled(onDisk)) files.push(`${await sha256OfFile(onDisk)} ${path}`);
  }
  return files;
}

function isCompiled(file: string): boolean {
  return lstatSync(file).mtimeMs === COMPILED_TIME * 1000;
}
