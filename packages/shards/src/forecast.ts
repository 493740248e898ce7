import type { MissingShard } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { groupRequest } from "./catalog.ts";
import type { LockedInput } from "./inputs.ts";
import type { Pins } from "./pins.ts";
import { keyOf, type Shard } from "./resolve.ts";

/** Tells of the shards that a run is about to make, each once. */
export class Forecast {
  /** The keys of shards and the hashes of files. */
  readonly #announced = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly pins: Pins,
  ) {}

  /** Those that the store lacks and that are still untold, each after the ones that it is made with. */
  lacking(shards: readonly Shard[]): Shard[] {
    const [seen, lacking] = [new Set(this.#announced), [] as Shard[]];
    const visit = (shard: Shard): void => {
      const key = keyOf(shard);
      if (seen.has(key)) return;
      seen.add(key);
      if (this.store.has("shard-tree", key) || this.store.has("shard", key)) return;
      shard.builtWith.forEach(visit);
      lacking.push(shard);
    };
    shards.forEach(visit);
    return lacking;
  }

  announce(shards: readonly Shard[]): void {
    const lacking = this.lacking(shards);
    if (lacking.length === 0) return;
    const tools = this.pins.filesOf(groupRequest("tools"));
    const missing = lacking.map((shard): MissingShard => {
      this.#announced.add(keyOf(shard));
      // A shard that is made with no other is made with the tools.
      const files = this.#untold([
        ...(shard.builtWith.length > 0 ? [] : tools),
        ...shard.inputs.flatMap(({ files }) => files),
      ]);
      return {
        name: shard.name,
        downloadBytes: files.reduce((sum, { size = 0 }) => sum + size, 0),
        unsizedFiles: files.filter(({ size }) => size === undefined).length,
      };
    });
    const mayBeReady = Boolean(this.store.remote || process.env.CROSSBAKE_SHARD_MIRROR?.trim());
    this.store.emit({ type: "shards-missing", shards: missing, mayBeReady });
  }

  #untold(files: readonly LockedInput[]): LockedInput[] {
    return files.filter(
      ({ sha256 }) => !this.#announced.has(sha256) && this.#announced.add(sha256) && !this.store.has("file", sha256),
    );
  }
}
