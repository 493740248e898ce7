import { readdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { filesOf, type ManifestBuild } from "@crossbake/artifact";
import { sha256OfFile, sha256OfValue, unlessMissing } from "@crossbake/core";
import type { Store } from "@crossbake/store";

const KIND = "build";
const RECORD_FILE = "build.json";
const FORMAT_VERSION = 1;

export interface StoredBuild {
  record: ManifestBuild;
  /** Holds the record's tarballs. */
  folder: string;
}

/** The cached build, unless there is none or it was damaged. */
export async function findBuild(store: Store, key: string): Promise<StoredBuild | undefined> {
  const folder = await store.find(KIND, key);
  if (folder === undefined) return undefined;
  const record = await soundRecord(folder);
  if (record) return { record, folder };
  store.emit({ type: "warning", message: `The cached build in ${folder} was damaged, and will be made again.` });
  await store.remove(KIND, key);
  return undefined;
}

/** Moves a build's tarballs into the cache, in place of any that are there. */
export async function keepBuild(store: Store, key: string, { record, folder }: StoredBuild): Promise<StoredBuild> {
  await store.remove(KIND, key);
  const entry = await store.obtain(KIND, key, async (staging) => {
    for (const name of await readdir(folder)) await rename(join(folder, name), join(staging, name));
    const stored = { formatVersion: FORMAT_VERSION, record, checksum: sha256OfValue(record) };
    await writeFile(join(staging, RECORD_FILE), JSON.stringify(stored));
  });
  return { record, folder: entry };
}

async function soundRecord(folder: string): Promise<ManifestBuild | undefined> {
  let stored: { formatVersion: number; record: ManifestBuild; checksum: string };
  try {
    stored = JSON.parse(await readFile(join(folder, RECORD_FILE), "utf8"));
    if (stored.formatVersion !== FORMAT_VERSION || stored.checksum !== sha256OfValue(stored.record)) return undefined;
  } catch {
    return undefined;
  }
  for (const { tarball, sha256 } of filesOf(stored.record)) {
    if ((await unlessMissing(sha256OfFile(join(folder, tarball)))) !== sha256) return undefined;
  }
  return stored.record;
}
