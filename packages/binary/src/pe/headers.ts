import { corrupt, Fields, LITTLE_ENDIAN, type Reader } from "../reader.ts";
import type { Extent, MappedExtent } from "../types.ts";

export const DIRECTORY = { exports: 0, imports: 1, exceptions: 3, managedCode: 14, delayedImports: 13 };

export const COFF_ARCHES: Record<number, string> = { 332: "i686", 452: "arm", 34404: "x86_64", 43620: "aarch64" };

const HOLDS_INSTRUCTIONS = 0x20000000;
/** Discardable, as debug symbols are, or for the linker alone. */
const NOT_LOADED = 0x02000800;
const OPTIONAL_HEADER_MAGIC = { narrow: 0x10b, wide: 0x20b };
const COFF_SYMBOL_SIZE = 18;

export interface PeFile {
  reader: Reader;
  wide: boolean;
  bigEndian: false;
  coff: Fields;
  optional: Fields;
  /** Addresses count from the image's base. */
  sections: (MappedExtent & { name: string; loaded: boolean; executable: boolean })[];
}

/** Tells a Windows binary, whole or not, from a DOS program and from text that happens to start with "MZ". */
export function isPe(reader: Reader): boolean {
  const stub = reader.bytes(0, Math.min(reader.size, 64), "DOS header");
  if (stub.length < 64) return stub.length >= 4 && stub[3] === 0 && (stub[2] === 0x90 || stub[2] === 0x78);
  const offset = stub.readUInt32LE(60);
  if (offset + 4 > reader.size) return stub.readUInt16LE(24) === 64;
  return reader.bytes(offset, 4, "PE header").toString("latin1") === "PE\0\0";
}

export function openPe(reader: Reader): PeFile {
  const start = reader.bytes(60, 4, "DOS header").readUInt32LE(0) + 4;
  const coff = new Fields(reader.bytes(start, 20, "PE header"), LITTLE_ENDIAN);
  const optional = new Fields(reader.bytes(start + 20, coff.u16(16), "PE header"), LITTLE_ENDIAN);
  if (!Object.values(OPTIONAL_HEADER_MAGIC).includes(optional.u16(0)))
    throw corrupt("its PE header is of no known kind");
  const sections = readSections(reader, coff, start + 20 + coff.u16(16));
  return { reader, wide: optional.u16(0) === OPTIONAL_HEADER_MAGIC.wide, bigEndian: false, coff, optional, sections };
}

/** The sections and the long names of a plain COFF object. Undefined for an import stub, a big object and all else. */
export function readCoffObject(reader: Reader): { sections: PeFile["sections"]; names: Extent } | undefined {
  const coff = reader.size < 20 ? undefined : new Fields(reader.bytes(0, 20, "COFF header"), LITTLE_ENDIAN);
  if (!coff || !COFF_ARCHES[coff.u16(0)] || coff.u16(16) !== 0) return undefined;
  const offset = coff.u32(8) ? Math.min(longNamesAt(coff), reader.size) : reader.size;
  return { sections: readSections(reader, coff, 20), names: { offset, size: reader.size - offset } };
}

function longNamesAt(coff: Fields): number {
  return coff.u32(8) + coff.u32(12) * COFF_SYMBOL_SIZE;
}

function readSections(reader: Reader, coff: Fields, start: number): PeFile["sections"] {
  const table = new Fields(reader.bytes(start, coff.u16(2) * 40, "section table"), LITTLE_ENDIAN);
  const longNames = longNamesAt(coff);
  if (coff.u32(8)) reader.require(longNames, 4, "symbol table");
  const sections: PeFile["sections"] = [];
  for (let at = 0; at < table.bytes.length; at += 40) {
    const [memorySize, storedSize, offset] = [table.u32(at + 8), table.u32(at + 16), table.u32(at + 20)];
    if (storedSize > 0 && offset > 0) reader.require(offset, storedSize, "last section");
    const name = table.text(at, 8);
    const hasLongName = /^\/\d+$/.test(name) && coff.u32(8) !== 0;
    sections.push({
      name: hasLongName
        ? reader.string({ offset: longNames, size: reader.size }, Number(name.slice(1)), "section name")
        : name,
      address: table.u32(at + 12),
      offset,
      size: Math.min(storedSize, memorySize || storedSize),
      loaded: (table.u32(at + 36) & NOT_LOADED) === 0,
      executable: (table.u32(at + 36) & HOLDS_INSTRUCTIONS) !== 0,
    });
  }
  return sections;
}

export function directoryOf(file: PeFile, index: number): { address: number; size: number } | undefined {
  const table = file.wide ? 112 : 96;
  if (index >= file.optional.u32(table - 4)) return undefined;
  const address = file.optional.u32(table + 8 * index);
  return address ? { address, size: file.optional.u32(table + 8 * index + 4) } : undefined;
}

export function fieldsAt(file: PeFile, address: number, size: number, what: string): Fields {
  const rest = restOfSection(file, address, what);
  if (size > rest.size) throw corrupt(`its ${what} runs past the end of a section`);
  return new Fields(file.reader.bytes(rest.offset, size, what), file);
}

export function stringAt(file: PeFile, address: number, what: string): string {
  return file.reader.string(restOfSection(file, address, what), 0, what);
}

function restOfSection(file: PeFile, address: number, what: string): Extent {
  for (const section of file.sections) {
    const distance = address - section.address;
    if (distance >= 0 && distance < section.size) {
      return { offset: section.offset + distance, size: section.size - distance };
    }
  }
  throw corrupt(`no section holds its ${what}`);
}
