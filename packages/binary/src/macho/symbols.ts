import { Fields, type Reader } from "../reader.ts";
import type { FunctionRange, LinkedSymbol } from "../types.ts";
import { COMMAND, commandOf, linkEditData, type MachOFile, openMachO } from "./commands.ts";
import { type DyldInfo, readDyldInfo } from "./dyld-info.ts";
import { readNeeded } from "./image.ts";

const SYMBOL = { debugging: 0xe0, typeMask: 0x0e, external: 0x01, weakReference: 0x40 };

/** Names come without the underscore that Mach-O puts before every C name. */
export function readMachOSymbols(reader: Reader): LinkedSymbol[] {
  const file = openMachO(reader);
  const { bindings, exports } = readDyldInfo(reader, file) ?? readSymbolTable(reader, file);
  const needed = readNeeded(file);
  const plain = (name: string): string => name.replace(/^_/, "");
  return [
    ...bindings.map(({ name, ordinal, weak }) => ({
      name: plain(name),
      imported: true,
      optional: weak,
      library: needed[ordinal - 1]?.name,
    })),
    ...exports.map((name) => ({ name: plain(name), imported: false })),
  ];
}

function readSymbolTable(reader: Reader, file: MachOFile): DyldInfo {
  const info: DyldInfo = { bindings: [], exports: [] };
  const command = commandOf(file, COMMAND.symbolTable);
  if (!command) return info;
  const step = file.wide ? 16 : 12;
  const table = new Fields(reader.bytes(command.u32(8), command.u32(12) * step, "symbol table"), file);
  const names = { offset: command.u32(16), size: command.u32(20) };
  for (let at = 0; at < table.bytes.length; at += step) {
    const [type, description] = [table.bytes[at + 4] ?? 0, table.u16(at + 6)];
    if (type & SYMBOL.debugging || !(type & SYMBOL.external)) continue;
    const name = reader.string(names, table.u32(at), "symbol name");
    if (type & SYMBOL.typeMask) info.exports.push(name);
    else info.bindings.push({ name, ordinal: description >> 8, weak: (description & SYMBOL.weakReference) !== 0 });
  }
  return info;
}

/** Linkers list every label of a code section as a function, so none is certain. Jump tables are listed apart. */
export function readMachOFunctions(reader: Reader): FunctionRange[] {
  const file = openMachO(reader);
  const base = file.segments.find(({ name }) => name === "__TEXT")?.address ?? 0;
  const functions: FunctionRange[] = [];
  let [start, delta, scale] = [base, 0, 1];
  for (const byte of readLinkEdit(reader, file, COMMAND.functionStarts)) {
    delta += (byte & 0x7f) * scale;
    scale *= 128;
    if (byte & 0x80) continue;
    if (!delta) break;
    start += delta;
    functions.push({ start, end: Number.POSITIVE_INFINITY, certain: false });
    [delta, scale] = [0, 1];
  }
  const tables = readLinkEdit(reader, file, COMMAND.dataInCode);
  for (let at = 0; at + 8 <= tables.length; at += 8) {
    // An empty range ends the function before it.
    const table = base + tables.readUInt32LE(at);
    functions.push({ start: table, end: table, certain: true });
  }
  return functions;
}

function readLinkEdit(reader: Reader, file: MachOFile, type: number): Buffer {
  const { offset, size } = linkEditData(file, type) ?? { offset: 0, size: 0 };
  return reader.bytes(offset, size, "list of functions");
}
