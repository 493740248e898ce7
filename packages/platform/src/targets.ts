import { CrossbakeError } from "@crossbake/core";
import targets from "../../../platforms/targets.json" with { type: "json" };
import { parseConcretePlatform, tripletHint } from "./parse.ts";
import { baseTriplet, triplet } from "./triplet.ts";
import type { ConcretePlatform, Platform } from "./types.ts";

/** A row of platforms/targets.json, whose schema describes the columns. */
export interface Target {
  readonly target: string;
  readonly rustTarget: string;
  readonly format: "elf" | "macho" | "pe";
  readonly bits: 32 | 64;
  readonly procFamily: "intel" | "arm" | "power" | "riscv";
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
  readonly goArch: string;
  readonly rustLibrary?: "host" | "debian" | "source" | "mingw";
  readonly goFloor?: string;
  readonly goNeedsGnuLinker?: boolean;
  readonly kernelRelease?: string;
  readonly machine?: string;
}

const TARGETS = targets as Record<string, Target>;

/** Every platform that Crossbake builds for, in a new array. */
export function supportedPlatforms(): ConcretePlatform[] {
  return Object.keys(TARGETS).map(parseConcretePlatform);
}

export function targetOf(platform: Platform): Target {
  const target = TARGETS[baseTriplet(platform)];
  if (target) return target;
  throw new CrossbakeError("unsupported-platform", `Crossbake has no toolchain for ${triplet(platform)}.`, {
    hint: tripletHint(baseTriplet(platform)),
    kind: "usage",
  });
}
