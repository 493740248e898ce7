import { mkdir, readdir, readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { CrossbakeError, messageOf, unlessMissing, writeFileAtomically } from "@crossbake/core";

const FORMAT_VERSION = 1;
const FORMAT_FILE = "store.json";
const ENTRY_NAME = /^\w[\w.+@=~-]{0,199}$/;

/** The kind of content-addressed files. Entries of every other kind are folders. */
export const FILE_KIND = "file";
export const EVICTION_LOCK = "eviction";

/** `entries` is the truth. `uses` and `sizes` are an index of it, and may be lost. */
export type Area = "entries" | "uses" | "sizes";

export function defaultHome(): string {
  const { CROSSBAKE_HOME, XDG_CACHE_HOME } = process.env;
  if (CROSSBAKE_HOME) return resolve(CROSSBAKE_HOME);
  return join(XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), ".cache"), "crossbake");
}

export function isEntryName(name: string): boolean {
  return ENTRY_NAME.test(name);
}

export function pathIn(home: string, area: Area, kind: string, key: string): string {
  if (!isEntryName(kind) || !isEntryName(key)) throw new Error(`${kind}/${key} cannot name an entry of the store.`);
  return join(home, area, kind, key);
}

/** Makes the store's folders, after checking that this version of Crossbake understands what is there. */
export async function prepareHome(home: string): Promise<void> {
  const version = await readFormatVersion(home);
  if (version !== undefined && version > FORMAT_VERSION) {
    const message = `The store at ${home} has format ${version}; this Crossbake reads format ${FORMAT_VERSION}.`;
    throw new CrossbakeError("store-too-new", message, {
      hint: "Upgrade Crossbake, or point CROSSBAKE_HOME at another folder.",
      kind: "host",
    });
  }
  try {
    for (const folder of ["locks", "runs"]) await mkdir(join(home, folder), { recursive: true });
    if (version !== undefined) return;
    await writeFileAtomically(join(home, FORMAT_FILE), `${JSON.stringify({ formatVersion: FORMAT_VERSION })}\n`);
  } catch (cause) {
    throw new CrossbakeError("store-unusable", `The store at ${home} cannot be used: ${messageOf(cause)}`, {
      hint: "Point CROSSBAKE_HOME at a folder that you can write to, on a disk with free space.",
      kind: "host",
      cause,
    });
  }
}

/** The names in `folder`, which may be absent. */
export async function namesIn(folder: string): Promise<string[]> {
  return ((await unlessMissing(readdir(folder))) ?? []).sort();
}

async function readFormatVersion(home: string): Promise<number | undefined> {
  const text = await unlessMissing(readFile(join(home, FORMAT_FILE), "utf8"));
  const digits = /"formatVersion":\s*(\d+)/.exec(text ?? "")?.[1];
  return digits === undefined ? undefined : Number(digits);
}
