import { openAsBlob } from "node:fs";
import { join } from "node:path";
import { filesOf, type Manifest, manifestName, manifestText, sbomName } from "@crossbake/artifact";
import { type Emit, sha256, sha256OfFile } from "@crossbake/core";
import { alreadyPublished, type Release } from "./release.ts";

const SUMS = "SHA256SUMS";

/** The manifest with the builds that a release has already. Throws where one of them is another than ours. */
export async function mergedManifest(release: Release | undefined, local: Manifest): Promise<Manifest> {
  if (!release) return local;
  for (const build of Object.values(local.builds)) {
    for (const { tarball, sha256 } of filesOf({ ...build, logs: undefined })) {
      if (((await release.hashOf(tarball)) ?? sha256) !== sha256) throw alreadyPublished(tarball);
    }
  }
  const earlier: Manifest["builds"] = JSON.parse((await release.read(manifestName(local))) ?? "{}").builds ?? {};
  // Through its text, which sorts the builds as every later deployment will find them.
  return JSON.parse(manifestText({ ...local, builds: { ...local.builds, ...earlier } }));
}

/** Sends the files of the builds in `local`, which lie in `out`, and the lists of all in `merged`. */
export async function uploadAssets(
  release: Release,
  { local, merged, out }: { local: Manifest; merged: Manifest; out: string },
  emit: Emit,
): Promise<void> {
  const lines = ((await release.read(SUMS)) ?? "").matchAll(/^(\w{64}) {2}(.+)$/gm);
  const sums = new Map([...lines].map(([, hash = "", file = ""]) => [file, hash]));
  for (const [triplet, build] of Object.entries(local.builds)) {
    for (const file of [...filesOf(build).map(({ tarball }) => tarball), sbomName(local, triplet)]) {
      // Logs differ from run to run, and the published ones stay.
      const hash = (await release.hashOf(file)) ?? (await sha256OfFile(join(out, file)));
      await release.upload({ name: file, sha256: hash, content: await openAsBlob(join(out, file)) });
      sums.set(file, hash);
    }
  }
  // The two lists only ever gain platforms, as when several machines each deploy a few.
  const [name, text] = [manifestName(local), manifestText(merged)];
  const listed = [...sums.set(name, sha256(text))].sort().map(([file, hash]) => `${hash}  ${file}\n`);
  for (const [file, content] of Object.entries({ [name]: text, [SUMS]: listed.join("") })) {
    const published = await release.hashOf(file);
    if (published && published !== sha256(content)) {
      await release.remove(file);
      emit({ type: "warning", message: `The release's ${file} is replaced by one that lists all its builds.` });
    }
    await release.upload({ name: file, sha256: sha256(content), content: new Blob([content]) });
  }
}
