import { openElf, readElfHeader, SECTION } from "./elf/headers.ts";
import { readMachOHeader } from "./macho/commands.ts";
import { readMagic } from "./magic.ts";
import { COFF_ARCHES, readCoffObject } from "./pe/headers.ts";
import { corrupt, LARGEST_TABLE, type Reader } from "./reader.ts";
import type { Extent, FileContent, Machine } from "./types.ts";
import { wasmArchOf } from "./wasm.ts";

const MEMBER_HEADER_SIZE = 60;
/** The tables of symbols and of long names, in the GNU and the BSD format. */
const INDEX_MEMBER = /^(\/\D|__\.SYMDEF)/;
const LONG_NAMES = "// ";
/** The symbol by which GCC marks an object of -flto that has no machine code. */
const SLIM_MARK = "__gnu_lto_slim\0";

/** An `ar` archive, or the slices of a fat one. Bitcode and data name no machine. */
export function readArchive(slices: readonly Reader[]): FileContent {
  const machines = new Map<string, Machine>();
  let intermediateCode: "LLVM" | "GCC" | undefined;
  for (const member of membersOf(...slices)) {
    const machine = machineOf(member);
    if (machine) machines.set(`${machine.format} ${machine.arch}`, machine);
    if (!machine && readMagic(member) === "bitcode") intermediateCode = "LLVM";
    else if (machine && !intermediateCode && isSlim(member, machine)) intermediateCode = "GCC";
  }
  return { type: "archive", machines: [...machines.values()], intermediateCode };
}

/** The paths that a thin archive holds in the place of its members. */
export function readThinArchive(reader: Reader): FileContent {
  for (let offset = 8; offset < reader.size; ) {
    const { header, size } = memberAt(reader, offset);
    if (header.startsWith(LONG_NAMES)) {
      const names = reader.bytes(offset + MEMBER_HEADER_SIZE, size, "members' names").toString();
      return { type: "thin-archive", members: names.split("/\n").filter((name) => name.trim()) };
    }
    if (!INDEX_MEMBER.test(header)) throw corrupt("it does not name its members");
    offset += MEMBER_HEADER_SIZE + size + (size % 2);
  }
  return { type: "thin-archive", members: [] };
}

export function* membersOf(...archives: Reader[]): Generator<Reader> {
  for (const archive of archives) yield* eachMember(archive);
}

function* eachMember(reader: Reader): Generator<Reader> {
  for (let offset = 8; offset < reader.size; ) {
    const { header, size } = memberAt(reader, offset);
    const nameSize = Number(/^#1\/(\d+)/.exec(header)?.[1] ?? 0);
    const start = offset + MEMBER_HEADER_SIZE;
    const member = reader.part({ offset: start + nameSize, size: size - nameSize }, "last member");
    if (!INDEX_MEMBER.test(nameSize ? reader.bytes(start, nameSize, "last member").toString() : header)) yield member;
    offset = start + size + (size % 2);
  }
}

function memberAt(reader: Reader, offset: number): { header: string; size: number } {
  const header = reader.bytes(offset, MEMBER_HEADER_SIZE, "last member").toString("latin1");
  const sizeField = /^.{48}(\d+) *`\n$/s.exec(header)?.[1];
  if (sizeField === undefined) throw corrupt("one of its members has a damaged header");
  return { header, size: Number(sizeField) };
}

function isSlim(member: Reader, { format }: Machine): boolean {
  let names: Extent | undefined;
  if (format === "pe") names = readCoffObject(member)?.names;
  else if (format === "elf") {
    const { sections } = openElf(member);
    names = sections[sections.find(({ type }) => type === SECTION.symbols)?.link ?? -1];
  }
  return (
    !!names && names.size <= LARGEST_TABLE && member.bytes(names.offset, names.size, "symbols").includes(SLIM_MARK)
  );
}

function machineOf(member: Reader): Machine | undefined {
  const magic = readMagic(member);
  if (magic === "elf") return { format: "elf", arch: readElfHeader(member).arch };
  if (magic === "macho") return { format: "macho", arch: readMachOHeader(member).arch };
  if (magic === "wasm") return { format: "wasm", arch: wasmArchOf(member) };
  if (member.size < 20) return undefined;
  // A COFF object has no magic: it starts with its machine. Import stubs and big objects put a marker first.
  const header = member.bytes(0, 20, "last member");
  const marked = header.readUInt32LE(0) === 0xffff0000;
  const arch = marked || header.readUInt16LE(16) === 0 ? COFF_ARCHES[header.readUInt16LE(marked ? 6 : 0)] : undefined;
  return arch === undefined ? undefined : { format: "pe", arch };
}
