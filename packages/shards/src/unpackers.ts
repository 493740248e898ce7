import { rename } from "node:fs/promises";
import { join } from "node:path";
import { type SparePrograms, type Unpacker, unpackDeb } from "@crossbake/archive";
import { groupRequest } from "./catalog.ts";
import type { ShardManager } from "./manager.ts";

/** Where each package has its program. */
const PROGRAMS: Record<Unpacker, string> = {
  "xz-utils": "usr/bin/xz",
  lzip: "usr/bin/lzip.lzip",
  "7zip": "usr/lib/7zip/7za",
};

/** Debian's locked unpackers, for a machine that lacks its own. Nothing is fetched until one is asked for. */
export function debianUnpackers(shards: ShardManager): SparePrograms {
  return async (unpacker) => {
    const { Tools } = await import("./tools.ts");
    const request = groupRequest("unpackers");
    const debs = await shards.withSupply((supply) => supply.fetch({ request, files: shards.pins.filesOf(request) }));
    const root = await shards.store.temporaryFolder("unpackers");
    for (const { path } of debs) await unpackDeb(path, root);
    await rename(join(root, PROGRAMS[unpacker]), join(root, "usr/bin", unpacker));
    return new Tools(root).command(unpacker);
  };
}
