import { corrupt, isCorruption, type Reader } from "./reader.ts";
import type { BinaryKind, Extent, FileContent, LinkedSymbol, WasmImage } from "./types.ts";

const SECTION = { custom: 0, imports: 2, memories: 5, exports: 7, data: 11 };
const KIND = { function: 0, table: 1, memory: 2, global: 3, tag: 4 };
const LIMITS = { hasMaximum: 1, is64Bit: 4, hasPageSize: 8 };
/** A reference to a type that follows. */
const TYPED_REFERENCES = [0x63, 0x64];
const CORE_MODULE = 1;
const USED = "+".charCodeAt(0);

/** Reads one structure after another from a part of a file. */
class Cursor {
  at: number;
  private readonly end: number;

  constructor(
    private readonly reader: Reader,
    { offset, size }: Extent,
  ) {
    [this.at, this.end] = [offset, offset + size];
  }

  get rest(): Extent {
    return { offset: this.at, size: this.end - this.at };
  }

  take(size: number): Extent {
    if (size > this.end - this.at) throw corrupt("one of its sections is cut short");
    this.at += size;
    return { offset: this.at - size, size };
  }

  byte(): number {
    return this.reader.bytes(this.take(1).offset, 1, "sections").readUInt8();
  }

  /** Seven bits to a byte, the lowest first. */
  number(): number {
    for (let value = 0, shift = 0; shift < 70; shift += 7) {
      const byte = this.byte();
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
    throw corrupt("one of its numbers has no end");
  }

  text(): string {
    const { offset, size } = this.take(this.number());
    return this.reader.bytes(offset, size, "names").toString();
  }

  list<T>(read: (cursor: Cursor) => T): T[] {
    const items: T[] = [];
    for (let left = this.number(); left > 0; left--) items.push(read(this));
    return items;
  }
}

/** By number, or by name for a custom one. */
type Sections = Map<number | string, Extent>;

export function readWasmContent(reader: Reader): FileContent {
  try {
    return { type: "binary", images: [readImage(reader)] };
  } catch (error) {
    if (isCorruption(error)) return { type: "corrupt", reason: error.message, isWasm: true };
    throw error;
  }
}

export function readWasmSymbols(reader: Reader): LinkedSymbol[] {
  const sections = sectionsOf(reader);
  const imports = listIn(reader, sections, SECTION.imports, readImport);
  return [
    ...imports.map(({ library, name }) => ({ name, imported: true, library })),
    ...listIn(reader, sections, SECTION.exports, readExport).map((name) => ({ name, imported: false })),
  ];
}

export function wasmArchOf(reader: Reader, sections: Sections = sectionsOf(reader)): string {
  if (!isCoreModule(reader)) return "component";
  const imported = listIn(reader, sections, SECTION.imports, readImport).some(({ is64Bit }) => is64Bit);
  return imported || listIn(reader, sections, SECTION.memories, readLimits).includes(true) ? "wasm64" : "wasm32";
}

export function wasmDataOf(reader: Reader): Extent[] {
  const data = sectionsOf(reader).get(SECTION.data);
  return data ? [data] : [];
}

function readImage(reader: Reader): WasmImage {
  const sections = sectionsOf(reader);
  const modules = new Set(listIn(reader, sections, SECTION.imports, readImport).map(({ library }) => library));
  const marks = listIn(reader, sections, "target_features", (cursor) => ({ mark: cursor.byte(), name: cursor.text() }));
  return {
    format: "wasm",
    arch: wasmArchOf(reader, sections),
    kind: kindOf(reader, sections),
    extent: reader.extent,
    needed: [...modules].map((name) => ({ name, weak: false })),
    rpaths: [],
    libraryName: undefined,
    code: [],
    features: marks.filter(({ mark }) => mark === USED).map(({ name }) => name),
  };
}

function kindOf(reader: Reader, sections: Sections): BinaryKind {
  if (sections.has("linking")) return "object";
  return listIn(reader, sections, SECTION.exports, readExport).includes("_start") ? "executable" : "module";
}

function isCoreModule(reader: Reader): boolean {
  return reader.bytes(4, 4, "version").readUInt32LE() === CORE_MODULE;
}

/** None for a component, whose sections mean something else. */
function sectionsOf(reader: Reader): Sections {
  const sections: Sections = new Map();
  if (!isCoreModule(reader)) return sections;
  for (const file = new Cursor(reader, { offset: 8, size: reader.size - 8 }); file.rest.size > 0; ) {
    const id = file.byte();
    const section = new Cursor(reader, file.take(file.number()));
    sections.set(id === SECTION.custom ? section.text() : id, section.rest);
  }
  return sections;
}

function listIn<T>(reader: Reader, sections: Sections, id: number | string, read: (cursor: Cursor) => T): T[] {
  const section = sections.get(id);
  return section ? new Cursor(reader, section).list(read) : [];
}

function readImport(cursor: Cursor): { library: string; name: string; is64Bit: boolean } {
  const [library, name, kind] = [cursor.text(), cursor.text(), cursor.byte()];
  if (kind > KIND.tag) throw corrupt("one of its imports is of no known kind");
  if ((kind === KIND.table || kind === KIND.global) && TYPED_REFERENCES.includes(cursor.byte())) cursor.number();
  if (kind === KIND.table || kind === KIND.memory) return { library, name, is64Bit: readLimits(cursor) };
  if (kind === KIND.tag) cursor.byte();
  cursor.number();
  return { library, name, is64Bit: false };
}

function readExport(cursor: Cursor): string {
  const name = cursor.text();
  cursor.byte();
  cursor.number();
  return name;
}

/** Whether the addresses have 64 bits. */
function readLimits(cursor: Cursor): boolean {
  const flags = cursor.byte();
  cursor.number();
  if (flags & LIMITS.hasMaximum) cursor.number();
  if (flags & LIMITS.hasPageSize) cursor.number();
  return (flags & LIMITS.is64Bit) !== 0;
}
