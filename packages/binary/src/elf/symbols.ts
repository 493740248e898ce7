import { readFrameRanges } from "../eh-frame.ts";
import { LARGEST_TABLE, type Reader } from "../reader.ts";
import type { Extent, FunctionRange } from "../types.ts";
import { type ElfFile, fieldsAt, openElf, SECTION, sectionNamed } from "./headers.ts";

const FUNCTION = 2;
const WEAK = 2;

interface SymbolEntry {
  index: number;
  nameIndex: number;
  type: number;
  local: boolean;
  weak: boolean;
  defined: boolean;
  address: number;
  size: number;
}

export function readElfFunctions(reader: Reader): FunctionRange[] {
  const file = openElf(reader);
  const frames = sectionNamed(file, ".eh_frame");
  const functions = frames ? readFrameRanges(reader, frames) : [];
  for (const table of file.sections) {
    if (table.type !== SECTION.symbols && table.type !== SECTION.dynamicSymbols) continue;
    if (table.size > LARGEST_TABLE) continue;
    for (const { type, defined, address, size } of entriesOf(file, table)) {
      if (type !== FUNCTION || !defined) continue;
      functions.push({ start: address, end: size ? address + size : Number.POSITIVE_INFINITY, certain: true });
    }
  }
  return functions;
}

export function symbolSize(file: ElfFile): number {
  return file.wide ? 24 : 16;
}

export function* entriesOf(file: ElfFile, section: Extent): Generator<SymbolEntry> {
  const table = fieldsAt(file, section, "symbol table");
  const step = symbolSize(file);
  for (let index = 1, at = step; at + step <= section.size; index++, at += step) {
    const info = table.bytes[at + (file.wide ? 4 : 12)] ?? 0;
    yield {
      index,
      nameIndex: table.u32(at),
      type: info & 15,
      local: info >> 4 === 0,
      weak: info >> 4 === WEAK,
      defined: table.u16(at + (file.wide ? 6 : 14)) !== 0,
      address: table.word(at + 4, at + 8),
      size: table.word(at + 8, at + 16),
    };
  }
}
