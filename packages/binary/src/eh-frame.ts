import type { Reader } from "./reader.ts";
import type { FunctionRange, MappedExtent } from "./types.ts";

const ENTRY_HEAD = 16;

/** The functions that an `.eh_frame` section describes, in the 32-bit relative encoding that compilers use. */
export function readFrameRanges(reader: Reader, section: MappedExtent): FunctionRange[] {
  const functions: FunctionRange[] = [];
  for (let at = 0; at + ENTRY_HEAD <= section.size; ) {
    const entry = reader.bytes(section.offset + at, ENTRY_HEAD, "unwind table");
    const length = entry.readUInt32LE(0);
    if (length === 0) break;
    const describesFunction = entry.readUInt32LE(4) !== 0;
    if (describesFunction) {
      const start = section.address + at + 8 + entry.readInt32LE(8);
      functions.push({ start, end: start + entry.readUInt32LE(12), certain: true });
    }
    at += 4 + length;
  }
  return functions;
}
