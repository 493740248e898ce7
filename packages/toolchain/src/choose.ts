import {
  baseTriplet,
  type ConcretePlatform,
  isConcrete,
  microarchitectureOf,
  type Platform,
  parseConcretePlatform,
  type Target,
  targetOf,
  triplet,
} from "@crossbake/platform";
import compilers from "../../../platforms/compilers.json" with { type: "json" };
import { dialectOf, juliaRuntimeKinds } from "./binarybuilder.ts";
import { floorOf } from "./floor.ts";
import { compilerFor } from "./offers.ts";
import { HOST_TARGET } from "./paths.ts";
import { chooseReleases } from "./releases.ts";
import { shardKindsOf } from "./shard-kinds.ts";
import { offersRuntime } from "./systems.ts";
import type { Toolchain, ToolchainWishes } from "./types.ts";

const GCC_VERSIONS: Record<string, string> = compilers.gcc;

/** What `$bb_full_target` says where the triplet is silent. */
export const DEFAULT_ABI = { libgfortran_version: "5.0.0", cxxstring_abi: "cxx11" };

export function chooseToolchain(wishes: ToolchainWishes, wanted: Platform): Toolchain {
  const platform = isConcrete(wanted) ? wanted : parseConcretePlatform(HOST_TARGET);
  const row = targetOf(platform);
  microarchitectureOf(platform);
  const compiler = compilerFor(wishes, platform, row);
  const { compilers: languages, allowUnsafeFlags, lockMicroarchitecture } = wishes;
  const dialect = dialectOf(wishes, platform, compiler);
  const preferred = dialect?.gcc.toString() ?? wishes.preferredGccVersion;
  const release = compiler === "gcc" && row.gcc ? nearest(row.gcc.releases, preferred) : undefined;
  const releases = chooseReleases(wishes, row);
  return {
    platform,
    row,
    fullTarget: fullTargetOf(platform, row),
    compiler,
    version: compiler === "clang" ? compilers.clang : (GCC_VERSIONS[release ?? ""] ?? compilers.mingw),
    goVersion: releases.go?.version,
    rustVersion: releases.rust?.version,
    floor: floorOf(platform, row, wishes, releases.go?.floor),
    shardKinds: [
      ...shardKindsOf(row, releases, languages, compiler, release),
      ...juliaRuntimeKinds(dialect, platform.os, languages),
    ],
    dialect,
    bareOutputNames: row.sysroot === "mingw" && Boolean(wishes.julia?.bareOutputNames),
    cxxLibrary: compiler === "clang" && offersRuntime(platform, "libc++") ? wishes.cxxLibrary : undefined,
    compilers: languages,
    allowUnsafeFlags,
    lockMicroarchitecture,
  };
}

function nearest(releases: readonly number[], preferred: string | undefined): number | undefined {
  const wanted = preferred === undefined ? Number.POSITIVE_INFINITY : Number.parseInt(preferred, 10);
  return releases.find((release) => release >= wanted) ?? releases.at(-1);
}

function fullTargetOf(platform: ConcretePlatform, row: Target): string {
  const { os_version: _, ...tags } = { ...DEFAULT_ABI, ...platform.tags } as Record<string, string>;
  const base = baseTriplet(platform);
  return (platform.os === "linux" ? base : row.target) + triplet({ ...platform, tags }).slice(base.length);
}
