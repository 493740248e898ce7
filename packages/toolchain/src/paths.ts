import type { Toolchain } from "./types.ts";

/** The machine that scripts run on. */
export const HOST_TARGET = "x86_64-linux-gnu";
const HOST_FULL_TARGET = `${HOST_TARGET}-cxx11`;

/** Places in the sandbox. */
export const PATHS = {
  workspace: "/workspace",
  sources: "/workspace/srcdir",
  prefix: "/workspace/destdir",
  hostPrefix: `/workspace/${HOST_FULL_TARGET}/destdir`,
  /** Where a test finds the tarball: anywhere but where it was built. */
  testPrefix: "/workspace/installed",
  /** This package's shell folder. */
  shell: "/opt/crossbake",
  wrappers: "/opt/bin",
  hostWrappers: `/opt/bin/${HOST_FULL_TARGET}`,
  toolchains: "/opt/toolchains",
  hostToolchain: `/opt/toolchains/${HOST_FULL_TARGET}`,
  clang: "/opt/clang",
  /** Clang's runtimes that are made on demand. */
  cxx: "/opt/clang-c++",
  openmp: "/opt/clang-openmp",
  /** Makes MinGW's tools blind to letter case. */
  anyCase: "/opt/any-case/any-case.so",
  gcc: "/opt/gcc",
  /** GCC's libraries for a Linux platform. */
  gccRuntime: "/opt/gcc-runtime",
  flang: "/opt/flang",
  flangRuntime: "/opt/flang-runtime",
  go: "/opt/go",
  /** A folder for each shared compiler runtime, named after its file, to be copied over a prefix. */
  runtimes: "/opt/runtimes",
  /** A folder for the crates, and one for the Go modules, that a recipe's `lockFiles` name. */
  locked: "/opt/locked",
  macosSdk: "/opt/macos-sdk",
  meta: "/meta",
} as const;

/** What a script sees. */
export interface World {
  toolchain: Toolchain;
  /** The recipe's name. */
  name: string;
  purpose: "build" | "test";
  /** Whether target programs can be started with `run_target`. */
  emulated: boolean;
  /** Whether Apple's SDK is mounted. */
  macosSdk: boolean;
  verbose: boolean;
  nproc: number;
}

export function prefixOf({ purpose }: World): string {
  return purpose === "test" ? PATHS.testPrefix : PATHS.prefix;
}

/** The real folder behind the link `$prefix`. */
export function realPrefixOf({ fullTarget }: Toolchain): string {
  return `${PATHS.workspace}/${fullTarget}/destdir`;
}

export function wrappersOf({ fullTarget }: Toolchain): string {
  return `${PATHS.wrappers}/${fullTarget}`;
}

export function toolchainFolderOf({ fullTarget }: Toolchain): string {
  return `${PATHS.toolchains}/${fullTarget}`;
}

/** Crossbake's own sysroot, also where Apple's SDK takes its place. */
export function ownSysrootOf({ row: { target } }: Toolchain): string {
  return `/opt/${target}/${target}/sys-root`;
}

export function sysrootOf({ toolchain, macosSdk }: World): string {
  return macosSdk ? PATHS.macosSdk : ownSysrootOf(toolchain);
}
