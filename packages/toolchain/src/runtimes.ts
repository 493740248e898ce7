import { PATHS } from "./paths.ts";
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
  return [compiler === "gcc" ? `${PATHS.gccRuntime}/lib` : `${PATHS.runtimes}/libcrossbake-c++.so.21/lib`];
}
