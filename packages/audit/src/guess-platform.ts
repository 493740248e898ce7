import { posix } from "node:path";
import type { BinaryImage } from "@crossbake/binary";
import { anyPlatform, type Platform, supportedPlatforms } from "@crossbake/platform";
import { isSameMachine, isSystemLibrary, machineFor, systemOf } from "./machine.ts";
import type { Tree } from "./tree.ts";

/** The platform that most of a package's binaries are for; `any` if it has none. */
export function guessPlatform(tree: Tree): Platform {
  const images = tree.files.flatMap(({ content }) => (content.type === "binary" ? content.images : []));
  const members = tree.files.flatMap(({ content }) => (content.type === "archive" ? content.machines : []));
  let best: { platform: Platform; score: number } = { platform: anyPlatform(), score: 0 };
  for (const platform of supportedPlatforms({ all: true })) {
    const machine = machineFor(platform);
    const own = images.filter((image) => isSameMachine(image, machine));
    const agreeing = own.filter((image) => agrees(image, systemOf(platform), platform.arch));
    const score = own.length + agreeing.length + members.filter((member) => isSameMachine(member, machine)).length;
    // Beside machine code, WebAssembly is data.
    if (score > best.score && (machine.format !== "wasm" || best.score === 0)) best = { platform, score };
  }
  return best.platform;
}

function agrees(image: BinaryImage, system: string, arch: string): boolean {
  if (image.format !== "elf") return true;
  if (image.freebsd !== (system === "freebsd") || (arch === "armv6l" && (image.armVersion ?? 7) > 6)) return false;
  const libcs = image.needed.map(({ name }) => posix.basename(name)).filter((name) => name.startsWith("libc."));
  return libcs.every((name) => isSystemLibrary(system, name));
}
