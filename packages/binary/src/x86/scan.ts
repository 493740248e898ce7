import { functionsOf } from "../functions.ts";
import type { Reader } from "../reader.ts";
import { withImage } from "../recent-files.ts";
import type { BinaryImage } from "../types.ts";
import { LONGEST_INSTRUCTION, X86Decoder } from "./decoder.ts";
import { X86_LEVELS, type X86Level } from "./opcodes.ts";

const CHUNK_BYTES = 1024 * 1024;
/** INT3, and the NOPs of every length that assemblers and linkers put between functions. */
const PADDING = /^(cc|00|(66|2e)*(90|0f1f(00|4000|440000|8000000000|840000000000)))*$/;
const LONGEST_PADDING = 64;
const FRAME_PROLOGUE = "554889e5";

export interface InstructionUse {
  level: X86Level;
  address: number;
}

/**
 * The newest instruction beyond `allowed` that an x86 image can reach, unless the image asks the processor what it has.
 * One quick pass clears nearly every file. Since that pass reads tables in the code as instructions too, what it
 * suspects is confirmed by following the control flow of each function.
 */
export function findUnguardedInstruction(
  path: string,
  image: BinaryImage,
  allowed: X86Level,
): InstructionUse | undefined {
  const limit = X86_LEVELS.indexOf(allowed);
  return withImage(path, image, (reader) => {
    if (!isSuspect(reader, image, limit)) return undefined;
    let newest = { level: limit, address: 0 };
    for (const { address, code, certain } of functionsOf(reader, image)) {
      const found = followFunction(code, image.arch === "x86_64", certain);
      if (found && found.level > newest.level) newest = { level: found.level, address: address + found.offset };
    }
    const level = X86_LEVELS[newest.level];
    return level && newest.level > limit ? { level, address: newest.address } : undefined;
  });
}

function isSuspect(reader: Reader, image: BinaryImage, limit: number): boolean {
  let suspect = false;
  for (const section of image.code) {
    for (let done = 0; done < section.size; ) {
      const size = Math.min(section.size - done, CHUNK_BYTES + LONGEST_INSTRUCTION);
      const decoder = new X86Decoder(reader.bytes(section.offset + done, size, "code"), image.arch === "x86_64");
      const end = Math.min(size, CHUNK_BYTES);
      let at = 0;
      while (at < end) {
        at = decoder.decode(at);
        if (decoder.level > limit) suspect = true;
      }
      if (decoder.sawCpuid) return false;
      done += at;
    }
  }
  return suspect;
}

/** The newest instruction that control reaches from the first byte. Undefined where the bytes prove to be data. */
function followFunction(code: Buffer, wide: boolean, certain: boolean): { level: number; offset: number } | undefined {
  const decoder = new X86Decoder(code, wide);
  const visited = new Uint8Array(code.length);
  const pending = [0];
  let newest = { level: 0, offset: 0 };
  let reached = 0;
  let leaves = false;
  for (let offset = pending.pop(); offset !== undefined; offset = pending.pop()) {
    if (visited[offset] !== 0) continue;
    visited[offset] = 1;
    const next = decoder.decode(offset);
    const { flow, level, target } = decoder;
    if (flow === "invalid" || next > code.length) return undefined;
    if (level > newest.level) newest = { level, offset };
    reached = Math.max(reached, next);
    leaves ||= flow === "stop" || flow === "jump";
    if (flow === "branch" || flow === "jump") pending.push(target);
    if (flow === "branch" || flow === "next") pending.push(next);
  }
  if (certain || code.toString("hex", 0, 4) === FRAME_PROLOGUE) return newest;
  const fillsRange = code.length - reached <= LONGEST_PADDING && PADDING.test(code.toString("hex", reached));
  return leaves && fillsRange ? newest : undefined;
}
