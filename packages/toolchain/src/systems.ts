import { type Arch, type ConcretePlatform, type Os, targetOf } from "@crossbake/platform";
import processors from "../../../platforms/processors.json" with { type: "json" };
import systems from "../../../platforms/systems.json" with { type: "json" };

/** A row of platforms/systems.json, whose schema describes the columns. */
interface System {
  cmake: string;
  cmakeVersion?: string;
  meson: string;
  go: string;
  kernel: string;
  release: string;
  libraryFolder: string;
  libraryExtension: string;
  programSuffix: string;
  linkFolders: string[];
  clangFlags: string[];
  optionalRuntimes?: string[];
}

/** A row of platforms/processors.json. */
interface Processor {
  cmake: string;
  uname: string;
  mesonFamily: string;
  pageSize?: number;
  bigEndian?: boolean;
}

export const SYSTEMS: Record<Os, System> = systems;
export const PROCESSORS: Record<Arch, Processor> = processors;

/** The kernel release that goes with the platform's floor. */
export function releaseOf(platform: ConcretePlatform): string {
  return targetOf(platform).kernelRelease ?? SYSTEMS[platform.os].release;
}

export function offersRuntime({ os }: ConcretePlatform, runtime: "libc++" | "openmp"): boolean {
  return SYSTEMS[os].optionalRuntimes?.includes(runtime) ?? false;
}

export function machineOf(platform: ConcretePlatform): string {
  return targetOf(platform).machine ?? PROCESSORS[platform.arch].uname;
}

/** The flags by which the compiler finds what lies in a prefix. */
export function prefixFlags({ os }: ConcretePlatform, prefix: string): string[] {
  return ["-isystem", `${prefix}/include`, ...SYSTEMS[os].linkFolders.map((folder) => `-L${prefix}/${folder}`)];
}
