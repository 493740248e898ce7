import type { Executor, ExecutorOptions } from "@crossbake/sandbox";
import type { Store } from "@crossbake/store";
import type { ShardRequest } from "./catalog.ts";
import { Forecast } from "./forecast.ts";
import { Pins, PinsRenewed } from "./pins.ts";
import { findProjectLock } from "./project-lock.ts";
import { keyOf, resolveShard, type Shard } from "./resolve.ts";
import type { Supply } from "./supply.ts";
import { withTwins } from "./twins.ts";

export interface MountedShards {
  /** A sandbox's `root`. */
  layers: string[];
  /** Each shard's id, by its name. */
  ids: Record<string, string>;
}

/** The shards of one run. */
export class ShardManager {
  readonly forecast: Forecast;
  #supply: Promise<Supply> | undefined;

  private constructor(
    readonly store: Store,
    readonly pins: Pins,
  ) {
    this.forecast = new Forecast(store, pins);
  }

  /** With `locked`, a pinned file that Debian has deleted is an error. A project's lock is looked for from `cwd` up. */
  static async open(
    store: Store,
    { locked = false, cwd = "." }: { locked?: boolean; cwd?: string } = {},
  ): Promise<ShardManager> {
    return new ShardManager(store, await Pins.open(store, locked, await findProjectLock(cwd)));
  }

  resolve(requests: readonly ShardRequest[]): Shard[] {
    return requests.map((request) => resolveShard(request, this.pins));
  }

  /** Fetches and makes nothing. `mount` may give other ids, if it finds that pins have rotted. */
  identify(requests: readonly ShardRequest[]): Record<string, string> {
    return idsOf(this.resolve(requests));
  }

  /** Whether mounting it would fetch and make nothing. */
  async isStored(request: ShardRequest): Promise<boolean> {
    const key = keyOf(resolveShard(request, this.pins));
    return ((await this.store.find("shard-tree", key)) ?? (await this.store.find("shard", key))) !== undefined;
  }

  mount(requests: readonly ShardRequest[]): Promise<MountedShards> {
    return this.withSupply(async (supply) => {
      const shards = this.resolve(requests);
      this.forecast.announce(shards);
      const layers = await Promise.all(withTwins(shards).map((shard) => supply.layer(shard)));
      return { layers, ids: idsOf(shards) };
    });
  }

  executor(): Promise<Executor> {
    return this.withSupply((supply) => supply.executor());
  }

  executorOptions(): Promise<ExecutorOptions> {
    return this.withSupply((supply) => supply.executorOptions());
  }

  /** Runs `work` again whenever pins are renewed under it. */
  async withSupply<T>(work: (supply: Supply) => Promise<T>): Promise<T> {
    // Loaded late: a cached build needs only ids.
    this.#supply ??= import("./supply.ts").then(({ Supply }) => new Supply(this.store, this.pins));
    for (;;) {
      try {
        return await work(await this.#supply);
      } catch (error) {
        if (!(error instanceof PinsRenewed)) throw error;
      }
    }
  }

  async close(): Promise<void> {
    await (await this.#supply)?.close();
  }
}

function idsOf(shards: readonly Shard[]): Record<string, string> {
  return Object.fromEntries(shards.map(({ name, id }) => [name, id]));
}
