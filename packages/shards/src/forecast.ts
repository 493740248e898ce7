import type { MissingShard } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { toolsRequest } from "./catalog.ts";
import type { LockedInput } from "./inputs.ts";
import type { Pins } from "./pins.ts";
import { keyOf, type Shard } from "./resolve.ts";
import { emulatedAmong, withTwins } from "./twins.ts";

/** Tells of the shards that a run is about to make or to emulate, each once. */
export class Forecast {
  /** The keys of shards, the hashes of files and the names of what is emulated. */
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
      withTwins(shard.builtWith).forEach(visit);
      lacking.push(shard);
    };
    withTwins(shards).forEach(visit);
    return lacking;
  }

  announce(shards: readonly Shard[]): void {
    this.#announceEmulation(shards);
    const lacking = this.lacking(shards);
    if (lacking.length === 0) return;
    const tools = this.pins.filesOf(toolsRequest());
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

  #announceEmulation(shards: readonly Shard[]): void {
    const untold = emulatedAmong(shards).filter((name) => !this.#announced.has(name) && this.#announced.add(name));
    if (untold.length === 0) return;
    const message = `Only x86_64 programs are pinned for ${untold.join(", ")}, so they run emulated here, and slower.`;
    this.store.emit({ type: "warning", message });
  }

  #untold(files: readonly LockedInput[]): LockedInput[] {
    return files.filter(
      ({ sha256 }) => !this.#announced.has(sha256) && this.#announced.add(sha256) && !this.store.has("file", sha256),
    );
  }
}
