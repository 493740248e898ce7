import { readFrameRanges } from "../eh-frame.ts";
import type { Fields, Reader } from "../reader.ts";
import type { FunctionRange, LinkedSymbol } from "../types.ts";
import { DIRECTORY, directoryOf, fieldsAt, openPe, type PeFile, stringAt } from "./headers.ts";
import { readImports } from "./image.ts";

const BY_ORDINAL = 0x80000000;
/** Where the export directory keeps each list's length and address. */
const EXPORT_LISTS = { addresses: { count: 20, list: 28 }, names: { count: 24, list: 32 } };

export function readPeSymbols(reader: Reader): LinkedSymbol[] {
  const file = openPe(reader);
  const step = file.wide ? 8 : 4;
  const symbols: LinkedSymbol[] = [];
  for (const library of readImports(file)) {
    for (let address = library.symbols; ; address += step) {
      const entry = fieldsAt(file, address, step, "imported symbols");
      if (entry.word(0, 0) === 0) break;
      // Two bytes of hint precede a name.
      const name =
        entry.u32(step - 4) & BY_ORDINAL ? `#${entry.u16(0)}` : stringAt(file, entry.u32(0) + 2, "symbol name");
      symbols.push({ name, imported: true, optional: library.delayed, library: library.name });
    }
  }
  const names = readExports(file, "names").map((address) => stringAt(file, address, "symbol name"));
  const firstOrdinal = exportHeader(file)?.u32(16) ?? 0;
  const ordinals = readExports(file, "addresses").flatMap((address, index) =>
    address ? `#${firstOrdinal + index}` : [],
  );
  return [...symbols, ...[...names, ...ordinals].map((name) => ({ name, imported: false }))];
}

export function readPeFunctions(reader: Reader): FunctionRange[] {
  const file = openPe(reader);
  // Stripping cuts the name to eight letters.
  const frames = file.sections.find(({ name }) => name.startsWith(".eh_fram"));
  const functions = frames ? readFrameRanges(reader, frames) : [];
  const unwinding = file.wide ? directoryOf(file, DIRECTORY.exceptions) : undefined;
  if (unwinding) {
    const table = fieldsAt(file, unwinding.address, unwinding.size, "unwind table");
    for (let at = 0; at + 12 <= unwinding.size; at += 12) {
      functions.push({ start: table.u32(at), end: table.u32(at + 4), certain: true });
    }
  }
  for (const start of readExports(file, "addresses")) {
    functions.push({ start, end: Number.POSITIVE_INFINITY, certain: false });
  }
  return functions;
}

function exportHeader(file: PeFile): Fields | undefined {
  const directory = directoryOf(file, DIRECTORY.exports);
  return directory && fieldsAt(file, directory.address, 40, "export table");
}

function readExports(file: PeFile, which: keyof typeof EXPORT_LISTS): number[] {
  const header = exportHeader(file);
  if (!header) return [];
  const length = header.u32(EXPORT_LISTS[which].count);
  if (length === 0) return [];
  const list = fieldsAt(file, header.u32(EXPORT_LISTS[which].list), 4 * length, "export table");
  return Array.from({ length }, (_, index) => list.u32(4 * index));
}
