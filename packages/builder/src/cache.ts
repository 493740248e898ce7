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

/** The build from the store or the remote cache, unless neither has it whole. */
export async function findBuild(store: Store, key: string): Promise<StoredBuild | undefined> {
  const folder = await store.find(KIND, key);
  const record = folder && (await soundRecord(folder, key));
  if (record) {
    if (store.remote?.isWritable && !(await store.remote.list(remoteKey(key))))
      await store.remote.putEntry(remoteKey(key), folder);
    return { record, folder };
  }
  if (folder) {
    store.emit({ type: "warning", message: `The cached build in ${folder} was damaged, and will be made again.` });
    await store.remove(KIND, key);
  }
  const shared = await fetchShared(store, key);
  return shared && moveIn(store, key, shared);
}

/** A cached build's record alone. Its tarballs are neither fetched nor checked. */
export async function peekBuild(store: Store, key: string): Promise<ManifestBuild | undefined> {
  const folder = store.has(KIND, key) ? await store.find(KIND, key) : undefined;
  if (folder || !store.remote) return folder === undefined ? undefined : readRecord(folder, key);
  return store.withTemporaryFolder("record", async (scratch) => {
    await store.remote?.getEntry(remoteKey(key), scratch, (name) => name === RECORD_FILE);
    return readRecord(scratch, key);
  });
}

/** Moves a build's tarballs into the cache, in place of any that are there, and shares it. */
export async function keepBuild(store: Store, key: string, build: StoredBuild): Promise<StoredBuild> {
  await shareBuild(store, key, build);
  await store.remove(KIND, key);
  return moveIn(store, key, build);
}

/** Writes the record beside the tarballs. Says whether the remote cache then took them. */
export async function shareBuild(store: Store, key: string, { record, folder }: StoredBuild): Promise<boolean> {
  const stored = { formatVersion: FORMAT_VERSION, record, checksum: sha256OfValue([key, record]) };
  await writeFile(join(folder, RECORD_FILE), JSON.stringify(stored));
  return (await store.remote?.putEntry(remoteKey(key), folder)) ?? false;
}

/** A build of the remote cache, in a temporary folder. */
export async function fetchShared(store: Store, key: string): Promise<StoredBuild | undefined> {
  if (!store.remote) return undefined;
  const folder = await store.temporaryFolder("shared");
  const record = (await store.remote.getEntry(remoteKey(key), folder)) && (await soundRecord(folder, key));
  return record ? { record, folder } : undefined;
}

async function moveIn(store: Store, key: string, { record, folder }: StoredBuild): Promise<StoredBuild> {
  const entry = await store.obtain(KIND, key, async (staging) => {
    for (const name of await readdir(folder)) await rename(join(folder, name), join(staging, name));
  });
  // Another run may have been first, with other logs.
  return { record: (await readRecord(entry, key)) ?? record, folder: entry };
}

function remoteKey(key: string): string {
  return `crossbake build ${key}`;
}

/** The checksum covers the key, so that one build cannot be taken for another. */
async function readRecord(folder: string, key: string): Promise<ManifestBuild | undefined> {
  try {
    const { formatVersion, record, checksum } = JSON.parse(await readFile(join(folder, RECORD_FILE), "utf8"));
    const hasPlainNames = filesOf(record).every(({ tarball }) => !tarball.includes("/"));
    return formatVersion === FORMAT_VERSION && checksum === sha256OfValue([key, record]) && hasPlainNames
      ? record
      : undefined;
  } catch {
    return undefined;
  }
}

async function soundRecord(folder: string, key: string): Promise<ManifestBuild | undefined> {
  const record = await readRecord(folder, key);
  for (const { tarball, sha256 } of record ? filesOf(record) : []) {
    if ((await unlessMissing(sha256OfFile(join(folder, tarball)))) !== sha256) return undefined;
  }
  return record;
}
