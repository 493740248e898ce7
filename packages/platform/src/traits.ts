import systems from "../../../platforms/systems.json" with { type: "json" };
import { type Target, targetOf } from "./targets.ts";
import type { ConcretePlatform, Os } from "./types.ts";

/** The columns of platforms/systems.json that more than the toolchain reads. */
const SYSTEMS: Record<Os, { kernel: string; floorInClangTarget?: boolean; staticOnly?: boolean }> = systems;

export function hasGcc(row: Target): boolean {
  return row.compiler === "gcc" || row.gcc !== undefined;
}

export function hasSharedLibraries({ os }: ConcretePlatform): boolean {
  return !SYSTEMS[os].staticOnly;
}

/** What clang's `--target` takes. Undefined where there is no clang. */
export function clangTargetOf(platform: ConcretePlatform, floor: string): string | undefined {
  const { clangTarget } = targetOf(platform);
  return SYSTEMS[platform.os].floorInClangTarget ? `${clangTarget}${floor}` : clangTarget;
}
