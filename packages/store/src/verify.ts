import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { hasErrorCode, messageOf, reportTask, runProgram, sha256OfFile } from "@crossbake/core";
import { removeIdle } from "./eviction.ts";
import { listEntries, type StoreEntry } from "./inventory.ts";
import { FILE_KIND, pathIn } from "./layout.ts";
import type { Store } from "./store.ts";

export interface DamagedEntry extends StoreEntry {
  problem: string;
  /** False where a run is using it. */
  removed: boolean;
}

export interface Verification {
  checked: number;
  /** Entries of the kinds that have no hash. */
  unchecked: number;
  damaged: DamagedEntry[];
}

/** Each throws what is wrong with an entry of its kind. */
const CHECKS: Record<string, (path: string, key: string) => Promise<void>> = {
  [FILE_KIND]: (path, key) => expectSha256(path, key),
  async shard(path) {
    const { sha256 } = JSON.parse(await readFile(join(path, "shard.json"), "utf8"));
    await expectSha256(join(path, "image.squashfs"), sha256);
  },
  async build(path) {
    const { record } = JSON.parse(await readFile(join(path, "build.json"), "utf8"));
    for (const file of [record, record.logs ?? [], Object.values(record.parts ?? {})].flat()) {
      await expectSha256(join(path, file.tarball), file.sha256);
    }
  },
  async git(path) {
    const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", LC_ALL: "C" };
    const { status, stderr } = await runProgram(["git", `--git-dir=${path}`, "fsck", "--no-dangling"], { env });
    if (status !== 0) throw new Error(`git fsck: ${stderr.trim().split("\n").at(-1)}`);
  },
};

/** Faults of this process, which say nothing about an entry. */
const NOT_DAMAGE = ["EACCES", "EMFILE", "ENOMEM", "program-missing"];

/** Reads every entry that has a hash, and removes those that no longer match it. Checking counts as no use. */
export async function verifyStore(store: Store): Promise<Verification> {
  const entries = await listEntries(store);
  const hashed = entries.filter(({ kind }) => Object.hasOwn(CHECKS, kind));
  const problems = new Map<StoreEntry, string>();
  await reportTask(store.emit, "Verifying the store", async (progress) => {
    const total = hashed.reduce((sum, { bytes }) => sum + bytes, 0);
    let done = 0;
    for (const entry of hashed) {
      const path = pathIn(store.home, "entries", entry.kind, entry.key);
      try {
        await CHECKS[entry.kind]?.(path, entry.key);
      } catch (error) {
        if (hasErrorCode(error, ...NOT_DAMAGE)) throw error;
        if (existsSync(path)) problems.set(entry, messageOf(error));
      }
      done += entry.bytes;
      progress(done, total);
    }
  });
  const removed = problems.size > 0 ? await removeIdle(store, [...problems.keys()]) : [];
  return {
    checked: hashed.length,
    unchecked: entries.length - hashed.length,
    damaged: [...problems].map(([entry, problem]) => ({ ...entry, problem, removed: removed.includes(entry) })),
  };
}

async function expectSha256(file: string, expected: string): Promise<void> {
  if ((await sha256OfFile(file)) !== expected) throw new Error(`${basename(file)} has another SHA-256`);
}
