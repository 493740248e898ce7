import { compareNumerically } from "@crossbake/core";
import type { ConcretePlatform, Target } from "@crossbake/platform";
import compilers from "../../../platforms/compilers.json" with { type: "json" };
import { unsupported } from "./offers.ts";
import type { ToolchainWishes } from "./types.ts";

const NAMES = { glibc: "glibc", macos: "macOS" };

/** The highest of the floors that the platform, its languages and the recipe set. */
export function floorOf(platform: ConcretePlatform, row: Target, wishes: ToolchainWishes, goFloor?: string): string {
  const system = platform.tags.libc ?? platform.os;
  const wanted = system === "glibc" || system === "macos" ? checked(system, wishes[system]) : undefined;
  const floors = [wanted, goFloor];
  return floors.reduce<string>(
    (high, floor) => (floor && compareNumerically(floor, high) > 0 ? floor : high),
    row.floor,
  );
}

function checked(field: keyof typeof NAMES, wanted: string | undefined): string | undefined {
  if (wanted === undefined) return undefined;
  const release = wanted.includes(".") ? wanted : `${wanted}.0`;
  const { oldest, newest } = compilers[field];
  if (compareNumerically(release, oldest) >= 0 && compareNumerically(release, newest) <= 0) return release;
  const hint = `Set \`${field}\` to a release from ${oldest} to ${newest}.`;
  throw unsupported(`Crossbake has no ${NAMES[field]} ${wanted}.`, hint);
}
