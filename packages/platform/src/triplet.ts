import { LIBCS, POSITIONAL_KEYS, paddedVersion, SYSTEMS } from "./grammar.ts";
import { asPlatform } from "./parse.ts";
import type { ConcretePlatform, Platform, PlatformLike } from "./types.ts";

export function isConcrete(platform: Platform): platform is ConcretePlatform {
  return platform.arch !== "any";
}

/** The canonical spelling, as in a tarball's name. Tags of the form `key+value` are sorted. */
export function triplet(platformOrText: PlatformLike): string {
  const platform = asPlatform(platformOrText);
  if (!isConcrete(platform)) return "any";
  const { os_version, libgfortran_version, cxxstring_abi, libstdcxx_version } = platform.tags;
  const osVersion = os_version ? paddedVersion(os_version).split(".", SYSTEMS[platform.os].versionParts) : [];
  const extraKeys = Object.keys(platform.tags).filter((key) => !POSITIONAL_KEYS.has(key));
  return [
    stem(platform, osVersion.join(".")),
    libgfortran_version && `libgfortran${libgfortran_version.split(".")[0]}`,
    cxxstring_abi,
    libstdcxx_version && `libstdcxx${libstdcxx_version.split(".")[2]}`,
    ...extraKeys.sort().map((key) => `${key}+${platform.tags[key]}`),
  ]
    .filter(Boolean)
    .join("-");
}

/** Architecture, OS, libc and call ABI alone: the key into the data files. */
export function baseTriplet(platform: Platform): string {
  return isConcrete(platform) ? stem(platform, "") : "any";
}

export function withTags(platform: ConcretePlatform, tags: Record<string, string>): ConcretePlatform {
  return { ...platform, tags: { ...platform.tags, ...tags } };
}

/** Keeps the first of the platforms that share a triplet. */
export function uniquePlatforms<P extends Platform>(platforms: readonly P[]): P[] {
  const seen = new Set<string>();
  return platforms.filter((platform) => {
    const text = triplet(platform);
    return !seen.has(text) && seen.add(text);
  });
}

function stem({ arch, os, tags }: ConcretePlatform, osVersion: string): string {
  const libc = Object.keys(LIBCS).find((spelling) => LIBCS[spelling] === tags.libc) ?? tags.libc;
  return `${arch}-${SYSTEMS[os].printed}${osVersion}${libc ? `-${libc}` : ""}${tags.call_abi ?? ""}`;
}
