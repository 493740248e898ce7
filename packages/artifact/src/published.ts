import { dirname } from "node:path";
import { CrossbakeError } from "@crossbake/core";
import {
  isConcrete,
  microarchitecturesFor,
  type Platform,
  parsePlatform,
  selectPlatform,
  triplet,
} from "@crossbake/platform";
import { displayUrl, type Store } from "@crossbake/store";
import { fetchManifest } from "./manifest.ts";
import type { Manifest, ManifestBuild, ManifestDependency } from "./manifest-types.ts";
import { packageKey } from "./names.ts";
import { manifestsInIndex, readIndexSetting } from "./package-index.ts";

/** One build of a manifest. */
export interface Published {
  /** The manifest's path or URL. */
  location: string;
  manifest: Manifest;
  triplet: string;
  record: ManifestBuild;
}

/** A machine that packages are chosen for. */
export interface Destination {
  /** Its `march` tag is the best that the processor has. */
  platform: Platform;
  /** Its glibc, where that is known. */
  glibc?: string;
}

/**
 * The build that suits a machine best: with the platform's C++ ABI, or Crossbake's own if that is wanted, then of the
 * highest microarchitecture that it has, and then of the nearest tags.
 */
export function buildFor(
  location: string,
  manifest: Manifest,
  { platform, glibc }: Destination,
  wantsOwnAbi = false,
): Published | undefined {
  const isNewEnough = (record: ManifestBuild): boolean =>
    !glibc || (record.toolchain?.floor ?? "0").localeCompare(glibc, "en", { numeric: true }) <= 0;
  const offered = Object.entries(manifest.builds).filter(([text, record]) => text === "any" || isNewEnough(record));
  const preferred = offered.filter(([text, record]) => text !== "any" && mayHaveOwnAbi(record) === wantsOwnAbi);
  const chosen = bestOf(preferred, platform) ?? bestOf(offered, platform);
  const record = chosen && manifest.builds[chosen];
  return record ? { location, manifest, triplet: chosen, record } : undefined;
}

function bestOf(builds: readonly [string, ManifestBuild][], platform: Platform): string | undefined {
  const triplets = builds.map(([text]) => text);
  // Everything matches `any`, but only files for any machine suit every one.
  if (!isConcrete(platform)) return triplets.find((text) => text === "any");
  const names = microarchitecturesFor(platform).map(({ name }) => name);
  const levels = names.slice(0, Math.max(names.indexOf(platform.tags.march ?? ""), 0) + 1).reverse();
  for (const march of [...levels, undefined]) {
    const level = triplets.filter((text) => parsePlatform(text).tags.march === march);
    const chosen = selectPlatform(level, { ...platform, tags: { ...platform.tags, ...(march && { march }) } });
    if (chosen) return chosen;
  }
  return undefined;
}

/**
 * Whether a build was offered the libc++ with Crossbake's own ABI, as every one was by release 0.1.0's clang 21.
 * Its runtimes do not tell, since a function can read a `std::string` without calling one.
 */
function mayHaveOwnAbi({ shards, toolchain }: ManifestBuild): boolean {
  const shard = toolchain?.compiler === "clang" && toolchain.version.startsWith("21.") ? "c++-" : "libc++-";
  return Object.keys(shards).some((name) => name.startsWith(shard));
}

/**
 * A build followed by all that it needs to run, each from beside the manifest that needs it or from an index.
 * `present` gives the version of a package that the machine has already, which stays if it will do.
 */
export async function withRuntimeDependencies(
  store: Store,
  first: Published,
  destination: Destination,
  present: (name: string) => string | undefined = () => undefined,
): Promise<Published[]> {
  const { satisfies, rcompare } = await import("semver");
  const chosen = [first];
  for (const { location, manifest, record } of chosen) {
    for (const dependency of record.dependencies.filter(({ type }) => type === "link" || type === "runtime")) {
      const { name, compat, version: builtWith } = dependency;
      // Without bounds, nothing older than what it was linked against can be trusted.
      const range = compat ?? (builtWith ? `>=${builtWith}` : "*");
      const fits = (version: string | undefined): boolean =>
        version !== undefined && satisfies(version, range, { includePrerelease: true });
      const taken = chosen.find((other) => packageKey(other.manifest.name) === packageKey(name))?.manifest.version;
      if (fits(taken ?? present(name))) continue;
      if (taken) throw unmet(manifest, dependency, `another package needs ${taken}`);
      const offers = (await offersOf(store, name, location))
        .filter((offer) => fits(offer.manifest.version))
        .sort(
          ({ manifest: a }, { manifest: b }) =>
            Number(b.version === builtWith) - Number(a.version === builtWith) || rcompare(a.version, b.version),
        );
      const wantsOwnAbi = mayHaveOwnAbi(record);
      const [build] = offers.flatMap(
        (offer) => buildFor(offer.location, offer.manifest, destination, wantsOwnAbi) ?? [],
      );
      const place = `beside ${displayUrl(location)} or in an index`;
      if (!build) throw unmet(manifest, dependency, `none for ${triplet(destination.platform)} is ${place}`);
      chosen.push(build);
    }
  }
  return chosen;
}

async function offersOf(
  store: Store,
  name: string,
  beside: string,
): Promise<Pick<Published, "location" | "manifest">[]> {
  const offers = [];
  for (const index of [dirname(beside), ...readIndexSetting()]) {
    for (const location of await manifestsInIndex(store, index, name, { mayBeAbsent: index === dirname(beside) })) {
      const manifest = await fetchManifest(store, location);
      if (packageKey(manifest.name) === packageKey(name)) offers.push({ location, manifest });
    }
  }
  return offers;
}

function unmet(asker: Manifest, { name, compat, version }: ManifestDependency, reason: string): CrossbakeError {
  const wanted = [name, compat ?? version].filter(Boolean).join(" ");
  return new CrossbakeError("dependency-not-found", `${asker.name} needs ${wanted}, and ${reason}.`, {
    hint: "Put its manifest and tarballs beside this one's, or name their folder or URL in CROSSBAKE_INDEX.",
  });
}
