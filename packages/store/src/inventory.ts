import { lstatSync, readdirSync } from "node:fs";
import { lstat, mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { bytesOf, type RawPath, rawPathOf, takingTurns } from "@crossbake/archive";
import { hasErrorCode, unlessMissing } from "@crossbake/core";
import { isEntryName, namesIn, pathIn } from "./layout.ts";
import { pinnedEntries } from "./run.ts";

const BYTES_PER_BLOCK = 512;

export interface StoreEntry {
  kind: string;
  key: string;
  /** The room that it takes on disk. */
  bytes: number;
  /** How many runs have used it. */
  uses: number;
  /** Milliseconds since 1970. */
  lastUsed: number;
  /** Whether a run that is still going has used it. */
  inUse: boolean;
}

/** What the store holds. Whatever the index lacks is read from the entries themselves, and written back. */
export async function listEntries({ home }: { home: string }): Promise<StoreEntry[]> {
  const pinned = await pinnedEntries(home);
  const entries: StoreEntry[] = [];
  for (const kind of (await namesIn(join(home, "entries"))).filter(isEntryName)) {
    for (const key of (await namesIn(join(home, "entries", kind))).filter(isEntryName)) {
      const status = await unlessMissing(lstat(pathIn(home, "entries", kind, key)));
      if (status === undefined) continue;
      const tally = await unlessMissing(lstat(pathIn(home, "uses", kind, key)));
      entries.push({
        kind,
        key,
        bytes: await sizeOf(home, kind, key),
        uses: tally?.size ?? 1,
        // Renaming an entry into the store set its ctime; its mtime may be an archive's.
        lastUsed: tally?.mtimeMs ?? status.ctimeMs,
        inUse: pinned.has(`${kind}/${key}`),
      });
    }
  }
  return entries;
}

async function sizeOf(home: string, kind: string, key: string): Promise<number> {
  const note = pathIn(home, "sizes", kind, key);
  // The newline shows that the number is whole.
  const noted = await unlessMissing(readFile(note, "utf8"));
  if (noted !== undefined && /^\d+\n$/.test(noted)) return Number(noted);
  let bytes = 0;
  for await (const blocks of takingTurns(blocksBelow(rawPathOf(pathIn(home, "entries", kind, key)), new Set()))) {
    bytes += blocks * BYTES_PER_BLOCK;
  }
  try {
    await mkdir(dirname(note), { recursive: true });
    await writeFile(note, `${bytes}\n`);
  } catch (error) {
    // A full disk is just when eviction has to work.
    if (!hasErrorCode(error, "ENOSPC", "EDQUOT")) throw error;
  }
  return bytes;
}

function* blocksBelow(path: RawPath, linked: Set<number>): Generator<number, void> {
  try {
    const status = lstatSync(bytesOf(path));
    if (linked.has(status.ino)) return;
    if (status.isFile() && status.nlink > 1) linked.add(status.ino);
    yield status.blocks;
    if (!status.isDirectory()) return;
    for (const name of readdirSync(bytesOf(path), "latin1")) yield* blocksBelow(`${path}/${name}`, linked);
  } catch (error) {
    // Another run is removing it, or it is a folder of an image that not even its owner may read.
    if (!hasErrorCode(error, "ENOENT", "EACCES")) throw error;
  }
}
