import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { unpackArchive } from "@crossbake/archive";
import { fetchManifest, packTarball, partTarballName, publishedArtifact, tarballName } from "@crossbake/artifact";
import { CrossbakeError, reportTask } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { baselineBuilds } from "../machines.ts";
import { type WrittenFile, withChecksums } from "../written-files.ts";
import { joinBinaries } from "./lipo.ts";
import { mergeTrees, SIDES } from "./merge.ts";

const TRIPLET = "universal-apple-darwin";

/** One tarball for both kinds of Mac, and one more for each part that the recipe splits off. */
export async function writeUniversal(store: Store, location: string, out: string): Promise<WrittenFile[]> {
  const manifest = await fetchManifest(store, location);
  const macs = baselineBuilds(location, manifest).filter(({ platform }) => platform.os === "macos");
  const sides = SIDES.map((arch) => {
    const mac = macs.find(({ platform }) => platform.arch === arch);
    if (mac) return { arch, ...publishedArtifact(store, location, mac.build.record) };
    throw new CrossbakeError("wrong-platform", `${manifest.name} has no build for ${arch}-apple-darwin.`, {
      hint: "Build both x86_64-apple-darwin and aarch64-apple-darwin into one folder.",
    });
  });
  const files: string[] = [];
  for (const part of [undefined, "dev", "debug"] as const) {
    const halves = sides.flatMap(({ record, ...side }) => {
      const tree = part ? record.parts?.[part] : record;
      return tree ? [{ ...side, tree }] : [];
    });
    if (halves.length === 0) continue;
    if (halves.length === 1) {
      throw new CrossbakeError("builds-differ", `Only the ${halves[0]?.arch} build has a ${part} tarball.`, {
        hint: "Build both from the same recipe.",
      });
    }
    const name = part ? partTarballName(manifest, part, TRIPLET) : tarballName(manifest, TRIPLET);
    await reportTask(store.emit, `Writing ${name}`, () =>
      store.withTemporaryFolder("universal", async (folder) => {
        for (const { arch, fetch, tree } of halves) {
          await mkdir(join(folder, arch));
          await unpackArchive(await fetch(tree), join(folder, arch), { label: tree.tarball });
        }
        await joinBinaries(store, folder, await mergeTrees(folder, store.emit));
        await packTarball(join(folder, SIDES[0]), join(out, name));
      }),
    );
    files.push(join(out, name));
  }
  return withChecksums(manifest, "universal", out, files);
}
