import words from "../../../platforms/triplets.json" with { type: "json" };
import type { Arch, Os } from "./types.ts";

interface SystemWords {
  accepted: string;
  printed: string;
  versionParts: number;
  architectures: string[];
}

export const ARCHITECTURES: Record<Arch, string> = words.architectures;
export const SYSTEMS: Record<Os, SystemWords> = words.systems;
export const LIBCS: Record<string, string> = words.libcs;
export const LIBGFORTRAN_VERSIONS: Record<string, string> = words.libgfortranVersions;

/** Keys that have a place of their own in a triplet, and are never written as `key+value`. */
export const POSITIONAL_KEYS: ReadonlySet<string> = new Set([
  "arch",
  "os",
  "os_version",
  "libc",
  "call_abi",
  "libgfortran_version",
  "cxxstring_abi",
  "libstdcxx_version",
]);

/** `3.4` becomes `3.4.0`. */
export function paddedVersion(version: string): string {
  const [major, minor = "0", patch = "0", ...rest] = version.split(".");
  return [major, minor, patch, ...rest].join(".");
}
