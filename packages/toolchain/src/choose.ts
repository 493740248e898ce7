import { CrossbakeError } from "@crossbake/core";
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
import type { Recipe } from "@crossbake/recipe";
import compilers from "../../../platforms/compilers.json" with { type: "json" };
import { HOST_TARGET } from "./paths.ts";

/** The fields of a recipe that decide its toolchain. */
export type ToolchainWishes = Pick<
  Recipe,
  "compilers" | "toolchain" | "glibc" | "allowUnsafeFlags" | "lockMicroarchitecture" | "julia"
>;

/** The compilers of one build, and what they aim at. */
export interface Toolchain extends Omit<ToolchainWishes, "toolchain" | "glibc" | "julia"> {
  /** What the compilers build for. A build for `any` gets the building machine's. */
  platform: ConcretePlatform;
  row: Target;
  /** The script's `$bb_full_target`. */
  fullTarget: string;
  compiler: "clang" | "gcc";
  version: string;
  /** The oldest C library or OS release that the output runs on. */
  floor: string;
  /** Keeps MinGW from adding `.exe` to the name after `-o`. */
  bareOutputNames: boolean;
  /** The kinds of shard that make up the script's root, the lowest first. */
  shardKinds: string[];
}

/** What `$bb_full_target` says where the triplet is silent. */
export const DEFAULT_ABI = { libgfortran_version: "5.0.0", cxxstring_abi: "cxx11" };

export function chooseToolchain(wishes: ToolchainWishes, wanted: Platform): Toolchain {
  const platform = isConcrete(wanted) ? wanted : parseConcretePlatform(HOST_TARGET);
  const row = targetOf(platform);
  microarchitectureOf(platform);
  refuseUnsupported(wishes, platform, row);
  const { compilers: languages, allowUnsafeFlags, lockMicroarchitecture } = wishes;
  const compiler = row.compiler;
  const forClang = ["clang", "sysroot", ...(languages.includes("c++") ? ["c++"] : [])];
  return {
    platform,
    row,
    fullTarget: fullTargetOf(platform, row),
    compiler,
    version: compiler === "clang" ? compilers.clang : compilers.mingw,
    floor: floorOf(platform, row, wishes.glibc),
    shardKinds: ["root", ...(languages.length === 0 ? [] : compiler === "clang" ? forClang : ["sysroot"])],
    bareOutputNames: platform.os === "windows" && Boolean(wishes.julia?.bareOutputNames),
    compilers: languages,
    allowUnsafeFlags,
    lockMicroarchitecture,
  };
}

function refuseUnsupported(wishes: ToolchainWishes, platform: ConcretePlatform, row: Target): void {
  const { sanitize, cxxstring_abi, libgfortran_version, libstdcxx_version } = platform.tags;
  const language = wishes.compilers.find((name) => name !== "c" && name !== "c++");
  if (language) throw unsupported(`Crossbake has no ${language} compiler.`, "It builds C and C++.");
  if (sanitize) throw unsupported(`Crossbake has no ${sanitize} sanitizer.`, "Leave the sanitize tag out.");
  if (wishes.toolchain && wishes.toolchain !== row.compiler) {
    throw unsupported(`Crossbake has no ${wishes.toolchain} for ${triplet(platform)}.`, "Leave `toolchain` out.");
  }
  if (row.compiler === "clang" && (cxxstring_abi || libgfortran_version || libstdcxx_version)) {
    throw unsupported(`The tags of ${triplet(platform)} describe GCC's runtimes.`, `Build ${baseTriplet(platform)}.`);
  }
}

function fullTargetOf(platform: ConcretePlatform, row: Target): string {
  const { os_version: _, ...tags } = { ...DEFAULT_ABI, ...platform.tags } as Record<string, string>;
  const base = baseTriplet(platform);
  return (platform.os === "linux" ? base : row.target) + triplet({ ...platform, tags }).slice(base.length);
}

/** An architecture that is younger than the wanted glibc keeps its own floor. */
function floorOf(platform: ConcretePlatform, row: Target, glibc: string | undefined): string {
  if (glibc === undefined || platform.tags.libc !== "glibc") return row.floor;
  const compare = (left: string, right: string): number => left.localeCompare(right, "en", { numeric: true });
  const { oldest, newest } = compilers.glibc;
  if (compare(glibc, oldest) < 0 || compare(glibc, newest) > 0) {
    throw unsupported(`Crossbake has no glibc ${glibc}.`, `Set \`glibc\` to a release from ${oldest} to ${newest}.`);
  }
  return compare(glibc, row.floor) > 0 ? glibc : row.floor;
}

function unsupported(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("unsupported-toolchain", message, { hint, kind: "usage" });
}
