import { isCorruption, type LinkedSymbol, type Machine, readSymbols } from "@crossbake/binary";
import { type ConcretePlatform, targetOf } from "@crossbake/platform";
import systemLibraries from "../../../platforms/system-libraries.json" with { type: "json" };
import type { Binary } from "./check.ts";
import type { Entry, Tree } from "./tree.ts";

const LINKED_KINDS = ["executable", "library", "module"];
const SYSTEM_LIBRARIES = new Map(
  Object.entries(systemLibraries).map(([system, names]) => {
    const patterns = names.map((name) => name.replace(/[.+]/g, "\\$&").replace("*", ".*"));
    return [system, new RegExp(`^(${patterns.join("|")})$`, "i")];
  }),
);

export function machineFor(platform: ConcretePlatform): Machine {
  return { format: targetOf(platform).format, arch: platform.arch.replace(/^armv.l$/, "arm") };
}

export function isSameMachine(left: Machine, right: Machine): boolean {
  return left.format === right.format && left.arch === right.arch;
}

/** The entry as a program or shared library for `machine`, if it is one. Of a fat file, that is one slice. */
export function binaryOf(entry: Entry | undefined, machine: Machine): Binary | undefined {
  if (entry?.content.type !== "binary") return undefined;
  const image = entry.content.images.find((image) => isSameMachine(image, machine));
  return image && LINKED_KINDS.includes(image.kind) ? { entry, path: entry.path, image } : undefined;
}

export function binariesIn(tree: Tree, platform: ConcretePlatform | undefined): Binary[] {
  if (!platform) return [];
  const machine = machineFor(platform);
  return tree.files.flatMap((entry) => binaryOf(entry, machine) ?? []);
}

/** `system` is a C library for Linux, and otherwise an OS. */
export function isSystemLibrary(system: string, fileName: string): boolean {
  return SYSTEM_LIBRARIES.get(system)?.test(fileName) ?? false;
}

export function systemOf({ tags, os }: ConcretePlatform): string {
  return tags.libc ?? os;
}

/** None where the tables are damaged, which `corrupt-file` reports. */
export function symbolsOf({ entry, image }: Binary): LinkedSymbol[] {
  try {
    return readSymbols(entry.onDisk, image);
  } catch (error) {
    if (isCorruption(error)) return [];
    throw error;
  }
}
