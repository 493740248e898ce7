import { basename } from "node:path";
import { paddedVersion } from "./grammar.ts";
import type { Os } from "./types.ts";

export interface LibraryName {
  name: string;
  /** Padded to x.y.z. */
  version: string | undefined;
}

const SHARED_OBJECT = /^(.+?)\.so(?:\.(\d+(?:\.\d+)*))?$/s;
const PATTERNS: Record<Os, RegExp> = {
  linux: SHARED_OBJECT,
  freebsd: SHARED_OBJECT,
  wasi: /^(.+)\.a$/s,
  macos: /^(.+?)(?:\.(\d+(?:\.\d+)*))?\.dylib$/s,
  windows: /^(.+?)(?:-(\d+(?:\.\d+)*))?\.dll$/is,
};

/** Splits a shared library's file name, or on WASI a static one's. Gives `undefined` where `os` does not name libraries that way. */
export function parseLibraryName(file: string, os: Os): LibraryName | undefined {
  const [, name, version] = PATTERNS[os].exec(basename(file)) ?? [];
  return name === undefined ? undefined : { name, version: version && paddedVersion(version) };
}
