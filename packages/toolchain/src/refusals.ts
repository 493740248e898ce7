import type { World } from "./paths.ts";

/** The settings by which judge-flags.sh refuses flags. */
export function refusalsOf({ toolchain, macosSdk }: World): Record<string, boolean | readonly string[]> {
  const { lockMicroarchitecture, allowUnsafeFlags, row, platform, compilers } = toolchain;
  return {
    refuse_march: lockMicroarchitecture,
    spared_march: (compilers.includes("go") && row.goMarch) || [],
    refuse_unsafe_maths: !allowUnsafeFlags,
    refuse_soft_float: row.procFamily === "arm" && row.bits === 32,
    refuse_static: row.format === "macho" || (row.format === "elf" && platform.tags.libc !== "musl"),
    refuse_frameworks: platform.os === "macos" && !macosSdk,
  };
}
