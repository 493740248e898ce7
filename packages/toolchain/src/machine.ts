import { type ConcretePlatform, parseConcretePlatform } from "@crossbake/platform";
import { HOST_TARGET, PATHS, prefixOf, realPrefixOf, sysrootOf, type World, wrappersOf } from "./paths.ts";

/** The target or the building machine, as CMake and Meson are told about it. */
export interface Machine {
  isTarget: boolean;
  platform: ConcretePlatform;
  floor: string;
  prefix: string;
  /** The only folders in which libraries and headers are looked for. */
  searchRoots: string[];
  sysroot?: string;
  hasFortran: boolean;
  isClang: boolean;
  /** Whether its programs start with no help. */
  runsNatively: boolean;
  /** What starts its programs, where the recipe asks for that. */
  runner?: string;
  tool(name: string): string;
}

export function targetMachine(world: World): Machine {
  const { toolchain, emulated, purpose } = world;
  const { platform, floor, row, compilers } = toolchain;
  const prefixes = [prefixOf(world), ...(purpose === "build" ? [realPrefixOf(toolchain)] : [])];
  return {
    isTarget: true,
    platform,
    floor,
    prefix: prefixOf(world),
    searchRoots: [...prefixes, sysrootOf(world), PATHS.workspace],
    sysroot: row.sysroot === "mingw" ? undefined : sysrootOf(world),
    hasFortran: compilers.includes("fortran"),
    isClang: toolchain.compiler === "clang",
    runsNatively: row.target === HOST_TARGET && (platform.tags.march ?? "x86_64") === "x86_64",
    runner: emulated ? `${wrappersOf(toolchain)}/run_target` : undefined,
    tool: (name) => `${wrappersOf(toolchain)}/${row.target}-${name}`,
  };
}

export function hostMachine(): Machine {
  return {
    isTarget: false,
    platform: parseConcretePlatform(HOST_TARGET),
    floor: "",
    prefix: PATHS.hostPrefix,
    searchRoots: [PATHS.hostPrefix, `${PATHS.hostToolchain}/libc`, PATHS.sources],
    hasFortran: false,
    isClang: false,
    runsNatively: true,
    tool: (name) => `${PATHS.hostWrappers}/${HOST_TARGET}-${name}`,
  };
}
