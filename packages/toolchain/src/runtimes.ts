import { PATHS } from "./paths.ts";
import { offersRuntime } from "./systems.ts";
import type { Toolchain } from "./types.ts";

const RUNTIME_NAME = /^(libcrossbake-[\w+.]+|cb-[\w+.-]+\.dll)$/;

/** The file name of a shared compiler runtime, if a file that needs `library` has to ship with one. */
export function runtimeNamed(library: string): string | undefined {
  const name = library.replace(/^@rpath\//, "");
  return RUNTIME_NAME.test(name) ? name : undefined;
}

/** Where a program that was only just linked finds the compiler's runtimes. */
export function runtimeFoldersOf({ platform, compiler }: Toolchain): string[] {
  if (platform.os === "windows") return ["/opt/dlls"];
  const homes = [PATHS.cxx, PATHS.openmp, `${PATHS.runtimes}/libcrossbake-atomics.so.1`];
  return (compiler === "gcc" ? [PATHS.gccRuntime] : homes).map((home) => `${home}/lib`);
}

/** A shard that is made only once a wrapper asks for it. */
export interface LateShard {
  kind: string;
  /** All of it that a script reads. */
  folder: string;
  /** Matches the names of its shared runtimes. */
  runtimes: RegExp;
}

export function lateShardsOf({ platform, compiler, compilers, cxxLibrary }: Toolchain): LateShard[] {
  if (compiler !== "clang" || compilers.length === 0) return [];
  const cxx = { kind: cxxLibrary ?? "c++", folder: PATHS.cxx, runtimes: /-(stdc\+\+|c\+\+|cxx|gcc_s|atomic)\./ };
  const openmp = { kind: "openmp", folder: PATHS.openmp, runtimes: /-omp\./ };
  return [...(compilers.includes("c++") ? [cxx] : []), ...(offersRuntime(platform, "openmp") ? [openmp] : [])];
}
