import { openAsBlob } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { filesOf, type Manifest, manifestName, manifestText, readManifest, sbomName } from "@crossbake/artifact";
import { CrossbakeError, reportTask, sha256, sha256OfFile, unlessMissing } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { writeJllPackage } from "../jll/index.ts";
import { GitHub } from "./github.ts";
import { checkedRepository, releaseTag } from "./names.ts";
import { alreadyPublished, Release } from "./release.ts";

const SUMS = "SHA256SUMS";

/** Throws now what would otherwise show only after the build. */
export function checkDeployment(target: string): void {
  if (target === "local") return;
  checkedRepository(target);
  GitHub.token();
}

/** Deploys the manifest in `file` to `local` or `owner/repo`. Returns the JLL's folder, or the release's URL. */
export async function deploy(store: Store, file: string, target: string, buildNumber = 0): Promise<string> {
  const manifest = await readManifest(file);
  const out = dirname(file);
  for (const { tarball, sha256 } of Object.values(manifest.builds).flatMap(filesOf)) {
    if ((await unlessMissing(sha256OfFile(join(out, tarball)))) === sha256) continue;
    throw new CrossbakeError(
      "damaged-tarball",
      `${join(out, tarball)} is missing, or is not the file that its manifest lists.`,
      {
        hint: "Build that platform again.",
      },
    );
  }
  if (target === "local") {
    const options = { url: pathToFileURL(out).href, buildNumber };
    return (await writeJllPackage(store, file, join(out, `${manifest.name}_jll`), options)).folder;
  }
  const github = new GitHub(store.emit);
  try {
    const tag = releaseTag(manifest, buildNumber);
    const release = await Release.open(github, checkedRepository(target), tag);
    await reportTask(store.emit, `Deploying ${tag}`, () => publish(store, release, manifest, out));
    return release.url;
  } finally {
    await github.close();
  }
}

async function publish(store: Store, release: Release, local: Manifest, out: string): Promise<void> {
  // Nothing is sent unless all can be.
  for (const build of Object.values(local.builds)) {
    for (const { tarball, sha256 } of filesOf({ ...build, logs: undefined })) {
      if (((await release.hashOf(tarball)) ?? sha256) !== sha256) throw alreadyPublished(tarball);
    }
  }
  const name = manifestName(local);
  const earlier: Manifest["builds"] = JSON.parse((await release.read(name)) ?? "{}").builds ?? {};
  const sums = new Map(
    [...((await release.read(SUMS)) ?? "").matchAll(/^(\w{64}) {2}(.+)$/gm)].map(([, hash = "", file = ""]) => [
      file,
      hash,
    ]),
  );
  const builds = { ...local.builds, ...earlier };
  for (const [triplet, build] of Object.entries(local.builds)) {
    for (const file of [...filesOf(build).map(({ tarball }) => tarball), sbomName(local, triplet)]) {
      // Logs differ from run to run, and the published ones stay.
      const hash = (await release.hashOf(file)) ?? (await sha256OfFile(join(out, file)));
      await release.upload({ name: file, sha256: hash, content: await openAsBlob(join(out, file)) });
      sums.set(file, hash);
    }
  }
  // The two lists only ever gain platforms, as when several machines each deploy a few.
  const text = manifestText({ ...local, builds });
  const listed = [...sums.set(name, sha256(text))].sort().map(([file, hash]) => `${hash}  ${file}\n`);
  for (const [file, content] of [
    [name, text],
    [SUMS, listed.join("")],
  ] as const) {
    const published = await release.hashOf(file);
    if (published && published !== sha256(content)) {
      store.emit({ type: "warning", message: `The release's ${file} is replaced by one that lists all its builds.` });
      await release.remove(file);
    }
    await release.upload({ name: file, sha256: sha256(content), content: new Blob([content]) });
  }
}
