import { stat } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import {
  buildFor,
  type Destination,
  fetchManifest,
  isRemote,
  type Manifest,
  type ManifestBuild,
  manifestName,
  type Published,
  parseTarballName,
  tarballLocation,
} from "@crossbake/artifact";
import { CrossbakeError, hasErrorCode, sha256OfFile, unlessMissing } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { displayUrl, download, type Store } from "@crossbake/store";

export interface Choice {
  destination: Destination;
  sha256?: string;
  force?: boolean;
}

/** The build that a manifest or a tarball, given by its path or URL, offers to a machine. */
export async function chooseBuild(store: Store, given: string, choice: Choice): Promise<Published> {
  const location = isRemote(given) ? given : given.startsWith("file:") ? fileURLToPath(given) : resolve(given);
  const fileName = isRemote(location) ? decodeURIComponent(basename(new URL(location).pathname)) : basename(location);
  const offer = fileName.endsWith(".json")
    ? { location, manifest: await fetchManifest(store, location) }
    : await tarballAsManifest(store, location, fileName, choice);
  const fitting = buildFor(offer.location, offer.manifest, choice.destination);
  if (fitting) return fitting;
  const builds = Object.entries(offer.manifest.builds);
  if (choice.force && builds[0] && builds.length === 1)
    return { ...offer, triplet: builds[0][0], record: builds[0][1] };
  const { platform, glibc } = choice.destination;
  const machine = triplet(platform) + (glibc ? ` with glibc ${glibc}` : "");
  throw new CrossbakeError("wrong-platform", `${displayUrl(given)} has nothing for ${machine}.`, {
    hint: `It is for ${builds.map(([name]) => name).join(", ")}. To install for another machine, give --platform.`,
  });
}

/** A manifest with only this tarball: cut from the one beside it or, for a tarball that came alone, made up. */
async function tarballAsManifest(
  store: Store,
  location: string,
  tarball: string,
  choice: Choice,
): Promise<Pick<Published, "location" | "manifest">> {
  const named = parseTarballName(tarball);
  if (!named || !/^\w[\w.+-]*$/.test(named.name)) {
    throw new CrossbakeError("usage", `${tarball} is named neither as a manifest nor as a tarball.`, {
      hint: "The names are <name>.v<version>.json and <name>.v<version>.<triplet>.tar.gz.",
      kind: "usage",
    });
  }
  const platform = triplet(named.platform);
  const beside = tarballLocation(location, { tarball: manifestName(named) });
  const manifest = await fetchManifest(store, beside).catch((error: unknown) => {
    if (!hasErrorCode(error, "not-found")) throw error;
  });
  const listed = manifest?.builds[platform];
  if (manifest && listed?.tarball === tarball) {
    return {
      location: beside,
      manifest: { ...manifest, builds: { [platform]: { ...listed, sha256: choice.sha256 ?? listed.sha256 } } },
    };
  }
  const sha256 = choice.sha256 ?? (await unvouchedHash(store, location));
  const file = await download(store, { label: tarball, urls: [location], sha256 });
  const record: ManifestBuild = {
    ...{ tarball, sha256, size: (await stat(file)).size, treeHash: "" },
    ...{ sources: [], products: {}, findings: [], dependencies: [], shards: {}, runtimes: [] },
  };
  const alone: Manifest = {
    formatVersion: 1,
    name: named.name,
    version: named.version,
    builds: { [platform]: record },
  };
  return { location: beside, manifest: alone };
}

async function unvouchedHash(store: Store, location: string): Promise<string> {
  const message = `No manifest beside ${displayUrl(location)} gives its hash, products or dependencies.`;
  if (isRemote(location))
    throw new CrossbakeError("unverified", message, { hint: "Give its hash with --sha256.", kind: "usage" });
  const sha256 = await unlessMissing(sha256OfFile(location));
  if (!sha256)
    throw new CrossbakeError("not-found", `There is no file at ${location}.`, {
      hint: "Check the path.",
      kind: "usage",
    });
  store.emit({ type: "warning", message, hint: "It is installed as it is." });
  return sha256;
}
