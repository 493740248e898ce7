import { join } from "node:path";
import { fetchManifest } from "@crossbake/artifact";
import { Tree } from "@crossbake/audit";
import { reportTask } from "@crossbake/core";
import { parsePlatform } from "@crossbake/platform";
import type { Store } from "@crossbake/store";
import { writePrefix } from "./prefix.ts";
import { type WrittenFile, withChecksums } from "./written-files.ts";
import { writeZip } from "./zip-writer.ts";

/** A zip for each build, with all that it needs to run. */
export async function writeZips(store: Store, location: string, out: string): Promise<WrittenFile[]> {
  const manifest = await fetchManifest(store, location);
  const files: string[] = [];
  for (const [triplet, record] of Object.entries(manifest.builds)) {
    const chosen = { build: { location, manifest, triplet, record }, platform: parsePlatform(triplet) };
    const name = `${record.tarball.replace(/\.tar\.\w+$/, "")}.zip`;
    await reportTask(store.emit, `Writing ${name}`, () =>
      store.withTemporaryFolder("zip", async (prefix) => {
        await writePrefix(store, chosen, prefix, { everyName: true });
        await writeZip(join(out, name), new Tree(prefix).files);
      }),
    );
    files.push(join(out, name));
  }
  return withChecksums(manifest, "zip", out, files);
}
