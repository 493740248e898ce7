import { randomBytes } from "node:crypto";
import { lstatSync, rmdirSync, unlinkSync } from "node:fs";
import { chmod, lstat, open, readdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { hasErrorCode } from "./error.ts";

/** Resolves to `undefined` where the path that `operation` touches does not exist. */
export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}

/** Lets `write` fill a neighbouring file and then renames it, so that `path` is always whole. */
export async function replaceAtomically(path: string, write: (temporary: string) => Promise<void>): Promise<void> {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 100)}.${randomBytes(6).toString("hex")}.partial`);
  try {
    await write(temporary);
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

export function writeFileAtomically(path: string, content: string | Uint8Array): Promise<void> {
  return replaceAtomically(path, async (temporary) => {
    const file = await open(temporary, "wx");
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
  });
}

/** Removes a tree without following links, also where a script left folders read-only. */
export async function removeTree(path: string): Promise<void> {
  // Whatever stops this is met again, and dealt with, below.
  await removeFilesInTurn(path).catch(() => {});
  try {
    await rm(path, { recursive: true, force: true });
  } catch (error) {
    if (!hasErrorCode(error, "EACCES", "EPERM")) throw error;
    await makeFoldersWritable(path);
    await rm(path, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Node's own `rm` starts on every file at once, which takes a kilobyte of memory for each. */
async function removeFilesInTurn(folder: string): Promise<void> {
  if (!lstatSync(folder).isDirectory()) return;
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await removeFilesInTurn(join(folder, entry.name));
    else unlinkSync(join(folder, entry.name));
  }
  rmdirSync(folder);
}

async function makeFoldersWritable(path: string): Promise<void> {
  if (!(await unlessMissing(lstat(path)))?.isDirectory()) return;
  await unlessMissing(chmod(path, 0o700));
  for (const entry of (await unlessMissing(readdir(path, { withFileTypes: true }))) ?? []) {
    if (entry.isDirectory()) await makeFoldersWritable(join(path, entry.name));
  }
}
