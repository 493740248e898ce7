import { copyFile, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { replaceAtomically, writeFileAtomically } from "@crossbake/core";
import { listEntries, removeIdle, type StoreEntry } from "@crossbake/store";
import { type ShardRequest, toolsRequest } from "./catalog.ts";
import { HOST_TOOLS_SHARD } from "./host-tools.ts";
import type { ShardManager } from "./manager.ts";
import { MIRROR_NAMES } from "./mirror.ts";
import { keyOf } from "./resolve.ts";
import { withTwins } from "./twins.ts";

export interface ShardStatus {
  name: string;
  id: string;
  /** `outdated` is in the store, but not what this release would use for any supported platform. */
  state: "stored" | "absent" | "outdated";
  /** On disk, in all its forms. */
  bytes: number;
}

/** The requests and all that they are made with, each once. */
export function withMakers(requests: readonly ShardRequest[]): ShardRequest[] {
  const all = requests.flatMap((request) => [...withMakers(request.builtWith), request].concat(request.twin ?? []));
  return [...new Map(all.map((request) => [request.name, request])).values()];
}

export async function listShards(manager: ShardManager, known: readonly ShardRequest[]): Promise<ShardStatus[]> {
  const sizes = new Map<string, number>();
  for (const { key, bytes } of await shardEntries(manager)) sizes.set(key, (sizes.get(key) ?? 0) + bytes);
  const current = manager.resolve(known).map((shard): ShardStatus => {
    const bytes = sizes.get(keyOf(shard));
    sizes.delete(keyOf(shard));
    return { name: shard.name, id: shard.id, state: bytes === undefined ? "absent" : "stored", bytes: bytes ?? 0 };
  });
  const others = [...sizes].map(([key, bytes]): ShardStatus => {
    const dot = key.lastIndexOf(".");
    const name = key.slice(0, dot);
    // Only its recipe could tell whether it is still wanted.
    return { name, id: key.slice(dot + 1), state: name === HOST_TOOLS_SHARD ? "stored" : "outdated", bytes };
  });
  return [...current, ...others];
}

/** Returns those that a run is using, and that therefore stay. */
export async function removeShards(manager: ShardManager, shards: readonly ShardStatus[]): Promise<ShardStatus[]> {
  const keys = shards.map(keyOf);
  const entries = (await shardEntries(manager)).filter(({ key }) => keys.includes(key));
  const removed = await removeIdle(manager.store, entries);
  return shards.filter((shard) => entries.some((entry) => entry.key === keyOf(shard) && !removed.includes(entry)));
}

/** Writes a folder that a static server can offer as `CROSSBAKE_SHARD_MIRROR`. */
export function exportShards(manager: ShardManager, requests: readonly ShardRequest[], folder: string): Promise<void> {
  const place = (file: string, name: string): Promise<void> =>
    replaceAtomically(join(folder, name), (temporary) => copyFile(file, temporary));
  return manager.withSupply(async (supply) => {
    await mkdir(folder, { recursive: true });
    const request = toolsRequest();
    const files = manager.pins.filesOf(request);
    for (const [index, { path }] of (await supply.fetch({ request, files })).entries()) {
      await place(path, MIRROR_NAMES.tool(files[index]?.sha256 ?? ""));
    }
    for (const shard of withTwins(manager.resolve(requests))) {
      const { path, descriptor } = await supply.image(shard);
      // The image first, so that a reader never finds a descriptor without one.
      await place(path, MIRROR_NAMES.image(descriptor.sha256));
      await writeFileAtomically(join(folder, MIRROR_NAMES.descriptor(shard)), `${JSON.stringify(descriptor)}\n`);
    }
  });
}

async function shardEntries({ store }: ShardManager): Promise<StoreEntry[]> {
  return (await listEntries(store)).filter(({ kind }) => kind.startsWith("shard"));
}
