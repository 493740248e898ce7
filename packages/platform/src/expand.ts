import { CrossbakeError, nearestSpelling } from "@crossbake/core";
import { allMicroarchitectureNames, microarchitecturesFor } from "./microarchitectures.ts";
import { asPlatform } from "./parse.ts";
import { findTarget } from "./targets.ts";
import { hasGcc } from "./traits.ts";
import { isConcrete, withTags } from "./triplet.ts";
import type { ConcretePlatform, Platform, PlatformLike } from "./types.ts";

type Platforms = PlatformLike | readonly PlatformLike[];
type Predicate = (platform: ConcretePlatform) => boolean;

/** Tags platforms with `cxx11`, and with `cxx03` too given `oldAbis`. By default, skips those that use libc++. */
export function expandCxxstringAbis(
  platforms: Platforms,
  {
    oldAbis = false,
    skip = (platform) => isBsd(platform) || lacksGcc(platform),
  }: { oldAbis?: boolean; skip?: Predicate } = {},
): Platform[] {
  const abis = oldAbis ? ["cxx03", "cxx11"] : ["cxx11"];
  return expand(platforms, "cxxstring_abi", (platform) => (skip(platform) ? [] : abis));
}

/** Tags platforms with `libgfortran5`, and given `oldAbis` with 3 and 4 too where those ever existed. */
export function expandGfortranVersions(
  platforms: Platforms,
  { oldAbis = false }: { oldAbis?: boolean } = {},
): Platform[] {
  return expand(platforms, "libgfortran_version", (platform) => {
    if (platform.tags.sanitize === "memory" || lacksGcc(platform)) return [];
    const cameWithGcc8 =
      ["riscv64", "loongarch64"].includes(platform.arch) || (platform.arch === "aarch64" && isBsd(platform));
    return oldAbis && !cameWithGcc8 ? ["3.0.0", "4.0.0", "5.0.0"] : ["5.0.0"];
  });
}

/** Gives one platform for each of `names` that applies to it. One that none applies to stays as it is. */
export function expandMicroarchitectures(
  platforms: Platforms,
  names: readonly string[] = allMicroarchitectureNames(),
  { filter = () => true }: { filter?: Predicate } = {},
): Platform[] {
  const known = allMicroarchitectureNames();
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const nearest = nearestSpelling(unknown, known);
    throw new CrossbakeError("unknown-microarchitecture", `There is no microarchitecture ${unknown}.`, {
      hint: nearest ? `Did you mean ${nearest}?` : `Use one of ${known.join(", ")}.`,
      kind: "usage",
    });
  }
  return expand(platforms, "march", (platform) =>
    (filter(platform) ? microarchitecturesFor(platform) : [])
      .map(({ name }) => name)
      .filter((name) => names.includes(name)),
  );
}

function expand(platforms: Platforms, key: string, valuesFor: (platform: ConcretePlatform) => string[]): Platform[] {
  return [platforms]
    .flat()
    .map(asPlatform)
    .flatMap((platform): Platform[] => {
      if (!isConcrete(platform) || key in platform.tags) return [platform];
      const values = valuesFor(platform);
      return values.length === 0 ? [platform] : values.map((value) => withTags(platform, { [key]: value }));
    });
}

function isBsd({ os }: ConcretePlatform): boolean {
  return os === "macos" || os === "freebsd";
}

/** BinaryBuilder's own platforms all have its tags, whatever compiles them here. */
function lacksGcc(platform: ConcretePlatform): boolean {
  const row = findTarget(platform);
  return row?.extra === true && !hasGcc(row);
}
