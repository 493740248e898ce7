import { statfs } from "node:fs/promises";
import { join } from "node:path";
import { formatSize, parseAmount } from "@crossbake/archive";
import { CrossbakeError, messageOf } from "@crossbake/core";
import { listEntries, type StoreEntry } from "./inventory.ts";
import { EVICTION_LOCK, FILE_KIND } from "./layout.ts";
import { pinnedEntries } from "./run.ts";
import type { Store } from "./store.ts";

/** Who goes first under each policy. */
const ORDERS = {
  lru: (left: StoreEntry, right: StoreEntry): number => left.lastUsed - right.lastUsed,
  lfu: (left: StoreEntry, right: StoreEntry): number => left.uses - right.uses || left.lastUsed - right.lastUsed,
};

export interface StoreLimits {
  maxBytes?: number;
  maxEntries?: number;
  /** The room to keep free on the store's disk. */
  minFreeBytes?: number;
  policy: keyof typeof ORDERS;
}

export interface Eviction {
  removed: StoreEntry[];
  /** False where the entries in use, or other files on the disk, are more than the limits allow. */
  withinLimits: boolean;
}

/** Each limit's environment variable, by the name of its flag. */
const SETTINGS = {
  "max-size": "CROSSBAKE_STORE_MAX_SIZE",
  "max-entries": "CROSSBAKE_STORE_MAX_ENTRIES",
  "min-free": "CROSSBAKE_STORE_MIN_FREE",
  policy: "CROSSBAKE_STORE_POLICY",
};

/** The limits that the environment sets, each unless a flag replaces it. */
export function readStoreLimits(flags: Partial<Record<keyof typeof SETTINGS, string>> = {}): StoreLimits {
  const read = (name: keyof typeof SETTINGS): [text: string | undefined, origin: string] =>
    flags[name] === undefined
      ? [process.env[SETTINGS[name]]?.trim() || undefined, SETTINGS[name]]
      : [flags[name], `--${name}`];
  const amount = (name: keyof typeof SETTINGS, unit: "bytes" | "count"): number | undefined => {
    const [text, origin] = read(name);
    return text === undefined ? undefined : parseAmount(text, unit, origin);
  };
  const [text = "lru", origin] = read("policy");
  const policy = text.trim().toLowerCase();
  if (policy !== "lru" && policy !== "lfu") {
    throw new CrossbakeError("bad-setting", `${origin} is ${JSON.stringify(text)}, which is no eviction policy.`, {
      hint: "Use lru (least recently used goes first) or lfu (least often used goes first).",
      kind: "usage",
    });
  }
  return {
    maxBytes: amount("max-size", "bytes"),
    maxEntries: amount("max-entries", "count"),
    minFreeBytes: amount("min-free", "bytes"),
    policy,
  };
}

export function isLimited({ maxBytes, maxEntries, minFreeBytes }: StoreLimits): boolean {
  return (maxBytes ?? maxEntries ?? minFreeBytes) !== undefined;
}

export async function freeBytes({ home }: Store): Promise<number> {
  const { bavail, bsize } = await statfs(home);
  return bavail * bsize;
}

/** Removes entries that no run is using until the store is within `limits`. */
export async function evict(store: Store, limits: StoreLimits, { dryRun = false } = {}): Promise<Eviction> {
  const { maxBytes = Number.POSITIVE_INFINITY, maxEntries = Number.POSITIVE_INFINITY, minFreeBytes = 0 } = limits;
  const entries = (await listEntries(store)).sort(ORDERS[limits.policy]);
  const total = entries.reduce((sum, { bytes }) => sum + bytes, 0);
  let excessBytes = Math.max(total - maxBytes, minFreeBytes - (await freeBytes(store)));
  let excessEntries = entries.length - maxEntries;
  const isOver = (): boolean => excessBytes > 0 || excessEntries > 0;
  const choose = (idle: StoreEntry[]): StoreEntry[] =>
    idle.filter(({ bytes }) => {
      if (!isOver()) return false;
      excessBytes -= bytes;
      excessEntries--;
      return true;
    });
  const onlyLook = dryRun || !isOver();
  const removed = onlyLook ? choose(entries.filter(({ inUse }) => !inUse)) : await removeIdle(store, entries, choose);
  return { removed, withinLimits: !isOver() };
}

/** Removes what `choose` picks from those of `entries` that are not in use at this very moment. */
export function removeIdle<Entry extends Pick<StoreEntry, "kind" | "key">>(
  store: Store,
  entries: readonly Entry[],
  choose = (idle: Entry[]): Entry[] => idle,
): Promise<Entry[]> {
  // Other runs wait only for the renames. The slow part, deleting, comes after the lock.
  return store.withTemporaryFolder("evicted", (trash) =>
    store.withLock(EVICTION_LOCK, async () => {
      const pinned = await pinnedEntries(store.home);
      const chosen = choose(entries.filter(({ kind, key }) => !pinned.has(`${kind}/${key}`)));
      for (const [index, { kind, key }] of chosen.entries()) await store.moveOut(kind, key, join(trash, `${index}`));
      return chosen;
    }),
  );
}

/** Removes downloads that this run has done with, unless another run is using them. */
export async function dropFiles(store: Store, hashes: readonly string[]): Promise<void> {
  if (hashes.length === 0) return;
  await store.release(FILE_KIND, hashes);
  await removeIdle(
    store,
    hashes.map((key) => ({ kind: FILE_KIND, key })),
  );
}

/** For the end of a run, before `close`, so that what it used stays. Its work is done, so a failure here only warns. */
export async function keepWithinLimits(store: Store, limits: StoreLimits): Promise<void> {
  if (!isLimited(limits)) return;
  try {
    const { removed, withinLimits } = await evict(store, limits);
    if (removed.length > 0) {
      const freed = formatSize(removed.reduce((sum, { bytes }) => sum + bytes, 0));
      store.emit({ type: "task-end", task: `Evicting ${freed} from the store`, ok: true });
    }
    if (withinLimits) return;
    const message = "The store is still over its limits, since all that is left is in use.";
    store.emit({ type: "warning", message, hint: "See crossbake cache info." });
  } catch (error) {
    store.emit({ type: "warning", message: `The store could not be pruned: ${messageOf(error)}` });
  }
}
