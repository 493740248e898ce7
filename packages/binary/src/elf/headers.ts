import { corrupt, Fields, type Reader } from "../reader.ts";
import type { ElfSegment, Extent, MappedExtent } from "../types.ts";

export const SEGMENT = { load: 1, dynamic: 2, interpreter: 3, note: 4 };
export const SECTION = {
  progbits: 1,
  symbols: 2,
  nobits: 8,
  dynamicSymbols: 11,
  armAttributes: 0x70000003,
};

/** By `e_machine`, word size and byte order. */
const ARCHES: Record<string, string> = {
  "3/32/le": "i686",
  "21/64/le": "powerpc64le",
  "21/64/be": "big-endian powerpc64",
  "22/32/be": "s390",
  "22/64/be": "s390x",
  "40/32/le": "arm",
  "62/32/le": "x32",
  "62/64/le": "x86_64",
  "183/64/le": "aarch64",
  "243/32/le": "riscv32",
  "243/64/le": "riscv64",
  "258/64/le": "loongarch64",
};

export interface ElfSection extends MappedExtent {
  nameIndex: number;
  type: number;
  loaded: boolean;
  executable: boolean;
  link: number;
}

export interface ElfHeader {
  wide: boolean;
  bigEndian: boolean;
  arch: string;
  fields: Fields;
}

export interface ElfFile extends ElfHeader {
  reader: Reader;
  segments: (ElfSegment & { type: number })[];
  sections: ElfSection[];
}

export function readElfHeader(reader: Reader): ElfHeader {
  const [wordSize, byteOrder] = reader.bytes(4, 2, "ELF header");
  if ((wordSize !== 1 && wordSize !== 2) || (byteOrder !== 1 && byteOrder !== 2)) {
    throw corrupt("its ELF header names no word size or byte order");
  }
  const [wide, bigEndian] = [wordSize === 2, byteOrder === 2];
  const fields = new Fields(reader.bytes(0, wide ? 64 : 52, "ELF header"), { wide, bigEndian });
  const machine = `${fields.u16(18)}/${wide ? 64 : 32}/${bigEndian ? "be" : "le"}`;
  return { wide, bigEndian, fields, arch: ARCHES[machine] ?? `ELF machine ${machine}` };
}

export function openElf(reader: Reader): ElfFile {
  const header = readElfHeader(reader);
  const { wide, bigEndian, arch, fields } = header;
  const [segments, sections] = [readSegments(reader, header), readSections(reader, header)];
  return { reader, segments, sections, wide, bigEndian, arch, fields };
}

export function fieldsAt(file: ElfFile, { offset, size }: Extent, what: string): Fields {
  return new Fields(file.reader.bytes(offset, size, what), file);
}

/** Where the byte that is loaded at `address` lies in the file. */
export function offsetOf(file: ElfFile, address: number, what: string): number {
  for (const segment of file.segments) {
    const distance = address - segment.address;
    if (segment.type === SEGMENT.load && distance >= 0 && distance < segment.size) return segment.offset + distance;
  }
  throw corrupt(`no segment loads its ${what}`);
}

export function sectionNamed(file: ElfFile, name: string): ElfSection | undefined {
  const index = file.fields.u16(file.wide ? 62 : 50);
  const names = file.sections[index === 0xffff ? (file.sections[0]?.link ?? 0) : index];
  if (!names?.size) return undefined;
  return file.sections.find((section) => file.reader.string(names, section.nameIndex, "section name") === name);
}

function readSegments(reader: Reader, header: ElfHeader): ElfFile["segments"] {
  const { fields, wide } = header;
  const [size, count] = [wide ? 56 : 32, fields.u16(wide ? 56 : 44)];
  if (count === 0) return [];
  if (fields.u16(wide ? 54 : 42) !== size) throw corrupt("its program headers have the wrong size");
  const table = new Fields(reader.bytes(fields.word(28, 32), count * size, "program headers"), header);
  const segments: ElfFile["segments"] = [];
  for (let at = 0; at < count * size; at += size) {
    segments.push({
      type: table.u32(at),
      offset: table.word(at + 4, at + 8),
      address: table.word(at + 8, at + 16),
      size: table.word(at + 16, at + 32),
      memorySize: table.word(at + 20, at + 40),
      alignment: table.word(at + 28, at + 48),
    });
  }
  return segments;
}

function readSections(reader: Reader, header: ElfHeader): ElfSection[] {
  const { fields, wide } = header;
  const [offset, size] = [fields.word(32, 40), wide ? 64 : 40];
  if (offset === 0) return [];
  if (fields.u16(wide ? 58 : 46) !== size) throw corrupt("its section headers have the wrong size");
  // A count that does not fit in the header is kept in the first section's size.
  const count =
    fields.u16(wide ? 60 : 48) || new Fields(reader.bytes(offset, size, "section headers"), header).word(20, 32);
  const table = new Fields(reader.bytes(offset, count * size, "section headers"), header);
  const sections: ElfSection[] = [];
  for (let at = 0; at < count * size; at += size) {
    sections.push({
      nameIndex: table.u32(at),
      type: table.u32(at + 4),
      loaded: (table.word(at + 8, at + 8) & 2) !== 0,
      executable: (table.word(at + 8, at + 8) & 4) !== 0,
      address: table.word(at + 12, at + 16),
      offset: table.word(at + 16, at + 24),
      size: table.word(at + 20, at + 32),
      link: table.u32(at + (wide ? 40 : 24)),
    });
  }
  return sections;
}
