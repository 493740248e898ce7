import { corrupt, Fields, type Reader } from "../reader.ts";
import type { Extent } from "../types.ts";
import { COMMAND, commandOf, linkEditData, type MachOFile } from "./commands.ts";

/** A name that the loader binds. `ordinal` counts the needed libraries from 1, and is less for other places to look. */
interface Binding {
  name: string;
  ordinal: number;
  weak: boolean;
}

export interface DyldInfo {
  bindings: Binding[];
  exports: string[];
}

/** Where the older command keeps each table's offset and size. */
const TABLES = { binds: 16, lazyBinds: 32, exports: 40 };
const OPCODE = { ordinal: 1, longOrdinal: 2, specialOrdinal: 3, symbol: 4, threaded: 13 };
/** How many numbers follow each of the other opcodes. */
const OPERANDS: Record<number, number> = { 6: 1, 7: 1, 8: 1, 10: 1, 12: 2 };
const WEAK_IMPORT = 1;
/** The size of an entry of chained fixups' imports, by their format. */
const IMPORT_SIZES: Record<number, number> = { 1: 4, 2: 8, 3: 16 };
const LONGEST_NAME = 64 * 1024;

/** What the loader reads, and `strip` leaves. Undefined for a file older than macOS 10.6, which has only a symbol table. */
export function readDyldInfo(reader: Reader, file: MachOFile): DyldInfo | undefined {
  const bytesOf = (extent: Extent | undefined): Buffer =>
    extent ? reader.bytes(extent.offset, extent.size, "tables for the loader") : Buffer.alloc(0);
  const fixups = linkEditData(file, COMMAND.chainedFixups);
  if (fixups) {
    const exports = readTrie(bytesOf(linkEditData(file, COMMAND.exportsTrie)));
    return { bindings: readChainedImports(new Fields(bytesOf(fixups), file)), exports };
  }
  const info = commandOf(file, COMMAND.dyldInfoOnly) ?? commandOf(file, COMMAND.dyldInfo);
  if (!info) return undefined;
  const table = (at: number): Buffer => bytesOf({ offset: info.u32(at), size: info.u32(at + 4) });
  const bindings = [...readBinds(table(TABLES.binds)), ...readBinds(table(TABLES.lazyBinds))];
  return { bindings, exports: readTrie(table(TABLES.exports)) };
}

class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public at = 0,
  ) {}

  byte(): number {
    const value = this.bytes[this.at++];
    if (value === undefined) throw corrupt("one of its tables for the loader is cut short");
    return value;
  }

  number(): number {
    let [value, scale, byte] = [0, 1, 0x80];
    for (; byte & 0x80; scale *= 128) {
      byte = this.byte();
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  text(): string {
    const start = this.at;
    while (this.byte() !== 0) if (this.at - start > LONGEST_NAME) throw corrupt("one of its symbols' names has no end");
    return this.bytes.toString("utf8", start, this.at - 1);
  }
}

/** The opcodes set a library and a name, in either order, and those from 9 to 12 bind them. */
function readBinds(bytes: Buffer): Binding[] {
  const bindings = new Map<string, Binding>();
  const state = { name: "", ordinal: 0, weak: false };
  for (const cursor = new Cursor(bytes); cursor.at < bytes.length; ) {
    const byte = cursor.byte();
    const [opcode, immediate] = [byte >> 4, byte & 15];
    if (opcode === OPCODE.ordinal) state.ordinal = immediate;
    else if (opcode === OPCODE.longOrdinal) state.ordinal = cursor.number();
    else if (opcode === OPCODE.specialOrdinal) state.ordinal = 0;
    else if (opcode === OPCODE.symbol) Object.assign(state, { name: cursor.text(), weak: !!(immediate & WEAK_IMPORT) });
    else if (opcode === OPCODE.threaded && immediate === 0) cursor.number();
    else if (opcode >= 9 && opcode <= 12) bindings.set(`${state.ordinal} ${state.name}`, { ...state });
    for (let left = OPERANDS[opcode] ?? 0; left > 0; left--) cursor.number();
  }
  return [...bindings.values()];
}

function readChainedImports(fixups: Fields): Binding[] {
  const [imports, names, count, size] = [fixups.u32(8), fixups.u32(12), fixups.u32(16), IMPORT_SIZES[fixups.u32(20)]];
  if (!size || count * size > fixups.bytes.length) throw corrupt("its list of imports is damaged");
  const bits = size === 16 ? 16 : 8;
  return Array.from({ length: count }, (_, index) => {
    const word = fixups.u32(imports + index * size);
    const nameAt = size === 16 ? fixups.u32(imports + index * size + 4) : word >>> 9;
    const ordinal = word % 2 ** bits;
    return {
      name: fixups.text(names + nameAt, LONGEST_NAME),
      // The last values stand for the special places.
      ordinal: ordinal > 2 ** bits - 16 ? 0 : ordinal,
      weak: ((word >>> bits) & 1) === 1,
    };
  });
}

function readTrie(bytes: Buffer): string[] {
  const names: string[] = [];
  const visited = new Set<number>();
  const pending = bytes.length > 0 ? [{ at: 0, name: "" }] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visited.has(node.at) || node.name.length > LONGEST_NAME) throw corrupt("its list of exports has no end");
    visited.add(node.at);
    const cursor = new Cursor(bytes, node.at);
    const exportSize = cursor.number();
    if (exportSize > 0) names.push(node.name);
    cursor.at += exportSize;
    for (let left = cursor.byte(); left > 0; left--)
      pending.push({ name: node.name + cursor.text(), at: cursor.number() });
  }
  return names;
}
