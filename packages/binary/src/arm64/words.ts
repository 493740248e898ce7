import type { Reader } from "../reader.ts";
import type { BinaryImage } from "../types.ts";
import { Pattern } from "./opcodes.ts";

const CHUNK_BYTES = 1024 * 1024;

export const JUMP = new Pattern("000101..........................");

export function eachWord(
  reader: Reader,
  image: BinaryImage,
  visit: (code: Buffer, at: number, address: number) => void,
): void {
  for (const section of image.code) {
    for (let done = 0; done < section.size; done += CHUNK_BYTES) {
      const code = reader.bytes(section.offset + done, Math.min(section.size - done, CHUNK_BYTES), "code");
      for (let at = 0; at + 4 <= code.length; at += 4) visit(code, at, section.address + done + at);
    }
  }
}

/** The offset of an instruction of that pattern among the `count` before `at`. */
export function follows(code: Buffer, at: number, count: number, pattern: Pattern): number | undefined {
  for (let before = at - 4; before >= Math.max(0, at - 4 * count); before -= 4) {
    if (pattern.matches(code.readInt32LE(before))) return before;
  }
  return undefined;
}

/** The bytes by which a branch moves, given where its signed field lies. */
export function distance(word: number, lowestBit: number, bits: number): number {
  return ((word << (32 - lowestBit - bits)) >> (32 - bits)) * 4;
}
