import { ShardManager } from "@crossbake/shards";
import type { Store } from "@crossbake/store";
import type { BuildSettings, RunContext } from "./types.ts";

export async function withContext<T>(
  store: Store,
  settings: BuildSettings & { locked?: boolean },
  work: (context: RunContext) => Promise<T>,
): Promise<T> {
  const shards = await ShardManager.open(store, settings);
  const started = new WeakMap<object, Map<string, Promise<unknown>>>();
  function once<Result>(owner: object, key: string, start: () => Promise<Result>): Promise<Result> {
    const known = started.get(owner) ?? new Map<string, Promise<unknown>>();
    const result = (known.get(key) as Promise<Result> | undefined) ?? start();
    started.set(owner, known.set(key, result));
    return result;
  }
  try {
    return await work({ store, shards, settings, once });
  } finally {
    await shards.close();
  }
}
