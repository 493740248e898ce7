import { BIG_ENDIAN, corrupt, Fields, type Reader } from "../reader.ts";
import type { Extent, MappedExtent } from "../types.ts";

export const COMMAND = {
  segment: 0x1,
  symbolTable: 0x2,
  load: 0xc,
  id: 0xd,
  segment64: 0x19,
  signature: 0x1d,
  dyldInfo: 0x22,
  minimumMacos: 0x24,
  minimumIos: 0x25,
  functionStarts: 0x26,
  dataInCode: 0x29,
  buildVersion: 0x32,
  rpath: 0x8000001c,
  dyldInfoOnly: 0x80000022,
  exportsTrie: 0x80000033,
  chainedFixups: 0x80000034,
};

const ARCHES: Record<number, string> = {
  7: "i686",
  12: "arm",
  18: "powerpc",
  16777223: "x86_64",
  16777228: "aarch64",
};
const HOLDS_INSTRUCTIONS = 0x80000400;
const HOLDS_DEBUG_SYMBOLS = 0x02000000;
const WIDE_FAT_MAGIC = 0xcafebabf;

export interface MachOHeader {
  wide: boolean;
  bigEndian: boolean;
  arch: string;
  fields: Fields;
}

export interface MachOSegment extends MappedExtent {
  name: string;
  sections: (MappedExtent & { executable: boolean; debugging: boolean })[];
}

export interface MachOFile extends MachOHeader {
  commands: { type: number; fields: Fields }[];
  /** The offset just past the last load command. */
  commandsEnd: number;
  segments: MachOSegment[];
}

export function readMachOHeader(reader: Reader): MachOHeader {
  const magic = reader.bytes(0, 4, "Mach-O header").toString("hex");
  if (!/^(feedfac[ef]|c[ef]faedfe)$/.test(magic)) throw corrupt("one of its slices is not a Mach-O file");
  const layout = { wide: magic.includes("cf"), bigEndian: magic.startsWith("feed") };
  const fields = new Fields(reader.bytes(0, layout.wide ? 32 : 28, "Mach-O header"), layout);
  return { ...layout, fields, arch: ARCHES[fields.u32(4)] ?? `Mach-O CPU ${fields.u32(4)}` };
}

export function openMachO(reader: Reader): MachOFile {
  const header = readMachOHeader(reader);
  const start = header.fields.bytes.length;
  const table = new Fields(reader.bytes(start, header.fields.u32(20), "load commands"), header);
  const commands: MachOFile["commands"] = [];
  for (let at = 0, left = header.fields.u32(16); left > 0; left--) {
    const size = table.u32(at + 4);
    if (size < 8 || at + size > table.bytes.length) throw corrupt("one of its load commands has an impossible size");
    commands.push({ type: table.u32(at), fields: new Fields(table.bytes.subarray(at, at + size), header) });
    at += size;
  }
  const segments = commands
    .filter(({ type }) => type === (header.wide ? COMMAND.segment64 : COMMAND.segment))
    .map(({ fields }) => readSegment(fields, header.wide));
  return { ...header, commands, commandsEnd: start + table.bytes.length, segments };
}

export function commandOf(file: MachOFile, type: number): Fields | undefined {
  return file.commands.find((command) => command.type === type)?.fields;
}

/** The part of the link-edit segment that a command such as the signature's points at. */
export function linkEditData(file: MachOFile, type: number): Extent | undefined {
  const command = commandOf(file, type);
  return command && { offset: command.u32(8), size: command.u32(12) };
}

export function readFatSlices(reader: Reader): Reader[] {
  const header = new Fields(reader.bytes(0, 8, "list of slices"), BIG_ENDIAN);
  const wide = header.u32(0) === WIDE_FAT_MAGIC;
  const step = wide ? 32 : 20;
  const table = new Fields(reader.bytes(8, header.u32(4) * step, "list of slices"), { wide, bigEndian: true });
  return Array.from({ length: header.u32(4) }, (_, index) => {
    const at = index * step;
    return reader.part({ offset: table.word(at + 8, at + 8), size: table.word(at + 12, at + 16) }, "last slice");
  });
}

function readSegment(fields: Fields, wide: boolean): MachOSegment {
  const sections: MachOSegment["sections"] = [];
  for (let at = wide ? 72 : 56, left = fields.u32(wide ? 64 : 48); left > 0; left--, at += wide ? 80 : 68) {
    sections.push({
      address: fields.word(at + 32, at + 32),
      size: fields.word(at + 36, at + 40),
      offset: fields.u32(at + (wide ? 48 : 40)),
      executable: (fields.u32(at + (wide ? 64 : 56)) & HOLDS_INSTRUCTIONS) !== 0,
      debugging:
        (fields.u32(at + (wide ? 64 : 56)) & HOLDS_DEBUG_SYMBOLS) !== 0 || fields.text(at + 16, 16) === "__DWARF",
    });
  }
  const name = fields.text(8, 16);
  return { name, address: fields.word(24, 24), offset: fields.word(32, 40), size: fields.word(36, 48), sections };
}
