import { isPe } from "./pe/headers.ts";
import type { Reader } from "./reader.ts";

export type Magic =
  "elf" | "macho" | "fat" | "pe" | "wasm" | "archive" | "thin-archive" | "bitcode" | "script" | "other";

/** Java's class files share the fat magic. Where a fat file counts its slices they have a version, 45 or more. */
const MOST_SLICES = 32;

export function readMagic(reader: Reader): Magic {
  if (reader.size < 4) return "other";
  const head = reader.bytes(0, Math.min(reader.size, 8), "first bytes");
  switch (head.readUInt32BE(0)) {
    case 0x7f454c46:
      return "elf";
    case 0x0061736d:
      return "wasm";
    case 0xfeedface:
    case 0xfeedfacf:
    case 0xcefaedfe:
    case 0xcffaedfe:
      return "macho";
    // Bare, and in Apple's wrapper.
    case 0x4243c0de:
    case 0xdec0170b:
      return "bitcode";
    case 0xcafebabe:
    case 0xcafebabf:
      return head.length < 8 || head.readUInt32BE(4) <= MOST_SLICES ? "fat" : "other";
  }
  const text = head.toString("latin1");
  if (text === "!<arch>\n") return "archive";
  if (text === "!<thin>\n") return "thin-archive";
  if (text.startsWith("MZ") && isPe(reader)) return "pe";
  return text.startsWith("#!") ? "script" : "other";
}
