// A twin is a layer of ARM64 programs over a shard's own. Like an emulator, it is the host's affair and is in no id.
import type { CrossbakeEvent } from "@crossbake/core";
import emulatedTable from "../../../shards/arm64/emulated.json" with { type: "json" };
import { type GroupRequest, twinnedGroups } from "./catalog.ts";
import { isArmHost } from "./host.ts";
import type { LockedInput } from "./inputs.ts";

/** The layers of a sandbox's root: each shard, and then its twin. */
export function withTwins<T extends { twin?: T }>(shards: readonly T[]): T[] {
  return shards.flatMap((shard) => (shard.twin ? [shard, shard.twin] : [shard]));
}

/**
 * A warning if some program is pinned at another release than its twin, which could compile to other bytes.
 * No twin is used then, since they load one another's libraries.
 */
export function unequalTwins(filesOf: (request: GroupRequest) => readonly LockedInput[]): CrossbakeEvent | undefined {
  // Debian rebuilds one architecture at a time, from the same source.
  const releaseOf = (file?: LockedInput): string | undefined => file?.version?.replace(/\+b\d+$/, "");
  for (const { own, twin, packages } of twinnedGroups()) {
    const [ownFiles, twinFiles] = [filesOf(own), filesOf(twin)];
    for (const name of packages) {
      const [usual, arm] = [ownFiles, twinFiles].map((files) => releaseOf(files.find((file) => file.name === name)));
      if (usual === undefined || usual === arm) continue;
      return {
        type: "warning",
        message: `${name} is pinned at ${usual} for x86_64 and at ${arm} for ARM64, so the x86_64 compilers are used.`,
        hint: "On ARM they run emulated. crossbake shards update pins Debian's current files for both.",
      };
    }
  }
  return undefined;
}

/** For people: what these shards bring that this host has to emulate. */
export function emulatedAmong(shards: readonly { name: string }[]): string[] {
  if (!isArmHost()) return [];
  return Object.entries(emulatedTable)
    .filter(([, pattern]) => shards.some(({ name }) => new RegExp(pattern).test(name)))
    .map(([label]) => label);
}
