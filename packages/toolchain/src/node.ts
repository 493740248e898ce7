import type { ConcretePlatform } from "@crossbake/platform";

/** Where Node's names differ from a triplet's. */
const SYSTEMS: Record<string, string> = { macos: "darwin", windows: "win32" };
const PROCESSORS: Record<string, string> = {
  x86_64: "x64",
  i686: "ia32",
  aarch64: "arm64",
  armv6l: "arm",
  armv7l: "arm",
  powerpc64le: "ppc64",
};

/** `process.platform` and `process.arch`. */
export function nodeNamesOf({ os, arch }: ConcretePlatform): { os: string; cpu: string } {
  return { os: SYSTEMS[os] ?? os, cpu: PROCESSORS[arch] ?? arch };
}
