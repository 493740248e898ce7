import { readFrameRanges } from "../eh-frame.ts";
import { LARGEST_TABLE, type Reader } from "../reader.ts";
import type { FunctionRange, LinkedSymbol } from "../types.ts";
import { DynamicSection } from "./dynamic.ts";
import { type ElfFile, type ElfSection, fieldsAt, openElf, SECTION, sectionNamed } from "./headers.ts";

const SYMBOL_TYPE = { function: 2, indirect: 10 };

interface SymbolEntry {
  index: number;
  nameIndex: number;
  type: number;
  local: boolean;
  defined: boolean;
  address: number;
  size: number;
}

export function readElfSymbols(reader: Reader): LinkedSymbol[] {
  const file = openElf(reader);
  const table = file.sections.find(({ type }) => type === SECTION.dynamicSymbols);
  const names = table && file.sections[table.link];
  if (!table || !names) return [];
  const versionTable = file.sections.find(({ type }) => type === SECTION.symbolVersions);
  const versions = versionTable && fieldsAt(file, versionTable, "symbol versions");
  const needs = new DynamicSection(file).versionNeeds();
  const symbols: LinkedSymbol[] = [];
  for (const entry of entriesOf(file, table)) {
    if (entry.local) continue;
    symbols.push({
      name: reader.string(names, entry.nameIndex, "symbol name"),
      imported: !entry.defined,
      version: versions && needs.get(versions.u16(2 * entry.index) & 0x7fff)?.version,
      indirect: entry.type === SYMBOL_TYPE.indirect,
    });
  }
  return symbols;
}

export function readElfFunctions(reader: Reader): FunctionRange[] {
  const file = openElf(reader);
  const frames = sectionNamed(file, ".eh_frame");
  const functions = frames ? readFrameRanges(reader, frames) : [];
  for (const table of file.sections) {
    if (table.type !== SECTION.symbols && table.type !== SECTION.dynamicSymbols) continue;
    if (table.size > LARGEST_TABLE) continue;
    for (const { type, defined, address, size } of entriesOf(file, table)) {
      if (type !== SYMBOL_TYPE.function || !defined) continue;
      functions.push({ start: address, end: size ? address + size : Number.POSITIVE_INFINITY, certain: true });
    }
  }
  return functions;
}

function* entriesOf(file: ElfFile, section: ElfSection): Generator<SymbolEntry> {
  const table = fieldsAt(file, section, "symbol table");
  const step = file.wide ? 24 : 16;
  for (let index = 1, at = step; at + step <= section.size; index++, at += step) {
    const info = table.bytes[at + (file.wide ? 4 : 12)] ?? 0;
    yield {
      index,
      nameIndex: table.u32(at),
      type: info & 15,
      local: info >> 4 === 0,
      defined: table.u16(at + (file.wide ? 6 : 14)) !== 0,
      address: table.word(at + 4, at + 8),
      size: table.word(at + 8, at + 16),
    };
  }
}
