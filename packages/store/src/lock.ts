import { mkdir, readdir, rm, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasErrorCode, unlessMissing } from "@crossbake/core";
import { isAbandoned, newOwnerName, startHeartbeat } from "./owner.ts";

const LONGEST_PAUSE_MS = 250;
const PATIENCE_MS = 2_000;

const queues = new Map<string, Promise<unknown>>();

/**
 * Runs `work` while no other caller, in any process, holds the lock at `folder`. Not re-entrant.
 * `onLongWait` is called once if another process keeps the lock for long.
 */
export async function withLockAt<T>(folder: string, work: () => Promise<T>, onLongWait?: () => void): Promise<T> {
  const hold = async (): Promise<T> => {
    const claim = await acquire(folder, onLongWait);
    const stopHeartbeat = startHeartbeat(claim);
    try {
      return await work();
    } finally {
      stopHeartbeat();
      await rm(claim, { force: true });
      // Fails, harmlessly, when the next holder is already inside.
      await rmdir(folder).catch(() => {});
    }
  };
  // Callers within this process take turns without polling.
  const turn = (queues.get(folder) ?? Promise.resolve()).then(hold, hold);
  queues.set(folder, turn);
  try {
    return await turn;
  } finally {
    if (queues.get(folder) === turn) queues.delete(folder);
  }
}

/**
 * The holder is whoever finds its own claim alone in the folder. A dead run's claim is removed by its
 * unique name, so two runs that take over at once cannot remove a living one.
 */
async function acquire(folder: string, onLongWait?: () => void): Promise<string> {
  const claim = join(folder, newOwnerName());
  const started = Date.now();
  let notify = onLongWait;
  for (let pause = 4; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    if (!(await hasLivingClaim(folder)) && (await placeClaim(folder, claim))) {
      if ((await readdir(folder)).length === 1) return claim;
      await rm(claim);
    }
    if (Date.now() - started > PATIENCE_MS) {
      notify?.();
      notify = undefined;
    }
    await sleep(pause * (0.5 + Math.random()));
  }
}

async function hasLivingClaim(folder: string): Promise<boolean> {
  for (const name of (await unlessMissing(readdir(folder))) ?? []) {
    if (!(await isAbandoned(join(folder, name)))) return true;
    await rm(join(folder, name), { force: true });
  }
  return false;
}

async function placeClaim(folder: string, claim: string): Promise<boolean> {
  await mkdir(folder).catch((error: unknown) => {
    if (!hasErrorCode(error, "EEXIST")) throw error;
  });
  try {
    await writeFile(claim, "", { flag: "wx" });
    return true;
  } catch (error) {
    // The last holder removed the folder in between.
    if (hasErrorCode(error, "ENOENT")) return false;
    throw error;
  }
}
