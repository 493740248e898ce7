import { CrossbakeError } from "@crossbake/core";
import targets from "../../../platforms/targets.json" with { type: "json" };
import { parseConcretePlatform, tripletHint } from "./parse.ts";
import { baseTriplet, triplet } from "./triplet.ts";
import type { ConcretePlatform, Platform } from "./types.ts";

/** A row of platforms/targets.json, whose schema describes the columns. */
export interface Target {
  readonly extra?: true;
  readonly target: string;
  readonly rustTarget: string;
  readonly format: "elf" | "macho" | "pe" | "wasm";
  readonly bits: 32 | 64;
  readonly procFamily: "intel" | "arm" | "power" | "riscv" | "s390x" | "loongarch" | "wasm";
  readonly floor: string;
  readonly compiler: "clang" | "gcc";
  readonly clangTarget?: string;
  readonly sysroot: string;
  readonly zigTarget?: string;
  readonly glibcFolders?: readonly string[];
  readonly cxx?: string;
  readonly debianArch?: string;
  readonly emulator?: string;
  readonly gcc?: { readonly target: string; readonly releases: readonly number[]; readonly flags: readonly string[] };
  readonly flang?: true;
  readonly goArch: string;
  readonly rustLibrary?: "host" | "debian" | "source" | "mingw";
  readonly goFloor?: string;
  readonly goMarch?: readonly string[];
  readonly goNeedsGnuLinker?: boolean;
  readonly kernelRelease?: string;
  readonly machine?: string;
  readonly unknownTo?: readonly ("julia" | "node")[];
}

const TARGETS = targets as Record<string, Target>;

/** BinaryBuilder's 18 platforms, in a new array. Given `all`, every platform that Crossbake builds for. */
export function supportedPlatforms({ all = false }: { all?: boolean } = {}): ConcretePlatform[] {
  return Object.entries(TARGETS).flatMap(([name, { extra }]) => (extra && !all ? [] : parseConcretePlatform(name)));
}

/** A plan asks once for each platform of each dependant. */
const extended = new WeakMap<readonly Platform[], readonly Platform[]>();

/** What a recipe can be built for when another needs it: one for every default platform is taken to suit the others too. */
export function withExtraPlatforms(platforms: readonly Platform[]): readonly Platform[] {
  const known = extended.get(platforms);
  if (known) return known;
  const listed = new Set(platforms.map(baseTriplet));
  const missing = Object.keys(TARGETS).filter((name) => !listed.has(name));
  const suitsAll = missing.every((name) => TARGETS[name]?.extra);
  const all = suitsAll ? [...platforms, ...missing.map(parseConcretePlatform)] : platforms;
  extended.set(platforms, all);
  return all;
}

/** Whether the ecosystem's packages have a name for the platform. */
export function isKnownTo(ecosystem: "julia" | "node", platform: Platform): boolean {
  return !findTarget(platform)?.unknownTo?.includes(ecosystem);
}

export function findTarget(platform: Platform): Target | undefined {
  return TARGETS[baseTriplet(platform)];
}

export function targetOf(platform: Platform): Target {
  const target = findTarget(platform);
  if (target) return target;
  throw new CrossbakeError("unsupported-platform", `Crossbake has no toolchain for ${triplet(platform)}.`, {
    hint: tripletHint(baseTriplet(platform)),
    kind: "usage",
  });
}
