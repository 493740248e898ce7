import { cmakeToolchain } from "./cmake.ts";
import { hostWrappers } from "./host.ts";
import { hostMachine, type Machine, targetMachine } from "./machine.ts";
import { mesonToolchain } from "./meson.ts";
import { HOST_TARGET, PATHS, toolchainFolderOf, type World, wrappersOf } from "./paths.ts";
import { bareWrappers, targetWrappers } from "./wrappers.ts";

export type GeneratedFile = { text: string; executable: boolean } | { linkTo: string };
type Entry = [path: string, file: GeneratedFile];

/** The parts of the root's C library that host builds look for by name. */
const HOST_LIBC_FILES = ["libc.so", "libm.so", "libdl.a", "libpthread.a", "librt.a", "libutil.a"];

/** Every wrapper and toolchain file, by its path in the sandbox. All lie in `PATHS.wrappers` or `PATHS.toolchains`. */
export function toolchainFiles(world: World): Map<string, GeneratedFile> {
  const { toolchain } = world;
  const [folder, { target }] = [wrappersOf(toolchain), toolchain.row];
  const program = (path: string, text: string): Entry => [path, { text, executable: true }];
  return new Map([
    ...Object.entries(targetWrappers(world)).flatMap(([name, text]): Entry[] => [
      program(`${folder}/${target}-${name}`, text),
      [`${folder}/${name}`, { linkTo: `${target}-${name}` }],
    ]),
    ...Object.entries(bareWrappers(world)).map(([name, text]) => program(`${folder}/${name}`, text)),
    ...Object.entries(hostWrappers()).map(([name, text]) => program(hostMachine().tool(name), text)),
    ...machineFiles(targetMachine(world), targetToolchainStem(world)),
    ...machineFiles(hostMachine(), HOST_TOOLCHAIN_STEM),
    ...HOST_LIBC_FILES.map(
      (name): Entry => [`${PATHS.hostToolchain}/libc/lib/${name}`, { linkTo: `/usr/lib/${HOST_TARGET}/${name}` }],
    ),
  ]);
}

export const HOST_TOOLCHAIN_STEM = `${PATHS.hostToolchain}/host_${HOST_TARGET}`;

/** The toolchain files' path, without the extension. */
export function targetToolchainStem({ toolchain }: World): string {
  return `${toolchainFolderOf(toolchain)}/target_${toolchain.row.target}`;
}

function machineFiles(machine: Machine, stem: string): Entry[] {
  const texts = { cmake: cmakeToolchain(machine), meson: mesonToolchain(machine, `${stem}.cmake`) };
  return Object.entries(texts).flatMap(([extension, text]): Entry[] => [
    [`${stem}.${extension}`, { text, executable: false }],
    // BinaryBuilder's scripts choose a compiler through these names.
    ...["gcc", "clang"].map((name): Entry => [`${stem}_${name}.${extension}`, { linkTo: `${stem}.${extension}` }]),
  ]);
}
