import { readElfHeader } from "./elf/headers.ts";
import { readMachOHeader } from "./macho/commands.ts";
import { readMagic } from "./magic.ts";
import { COFF_ARCHES } from "./pe/headers.ts";
import { corrupt, type Reader } from "./reader.ts";
import type { Machine } from "./types.ts";

const MEMBER_HEADER_SIZE = 60;
/** The tables of symbols and of long names, in the GNU and the BSD format. */
const INDEX_MEMBER = /^(\/\D|__\.SYMDEF)/;

/** The distinct machines of an `ar` archive's members. Bitcode and data name none. */
export function readArchiveMachines(reader: Reader): Machine[] {
  const machines = new Map<string, Machine>();
  for (let offset = 8; offset < reader.size; ) {
    const header = reader.bytes(offset, MEMBER_HEADER_SIZE, "last member").toString("latin1");
    const sizeField = /^.{48}(\d+) *`\n$/s.exec(header)?.[1];
    if (sizeField === undefined) throw corrupt("one of its members has a damaged header");
    const size = Number(sizeField);
    const nameSize = Number(/^#1\/(\d+)/.exec(header)?.[1] ?? 0);
    const member = reader.part(
      { offset: offset + MEMBER_HEADER_SIZE + nameSize, size: size - nameSize },
      "last member",
    );
    const name = nameSize ? reader.bytes(offset + MEMBER_HEADER_SIZE, nameSize, "last member").toString() : header;
    const machine = INDEX_MEMBER.test(name) ? undefined : machineOf(member);
    if (machine) machines.set(`${machine.format} ${machine.arch}`, machine);
    offset += MEMBER_HEADER_SIZE + size + (size % 2);
  }
  return [...machines.values()];
}

function machineOf(member: Reader): Machine | undefined {
  const magic = readMagic(member);
  if (magic === "elf") return { format: "elf", arch: readElfHeader(member).arch };
  if (magic === "macho") return { format: "macho", arch: readMachOHeader(member).arch };
  if (member.size < 20) return undefined;
  // A COFF object has no magic: it starts with its machine. Import stubs and big objects put a marker first.
  const header = member.bytes(0, 20, "last member");
  const marked = header.readUInt32LE(0) === 0xffff0000;
  const arch = marked || header.readUInt16LE(16) === 0 ? COFF_ARCHES[header.readUInt16LE(marked ? 6 : 0)] : undefined;
  return arch === undefined ? undefined : { format: "pe", arch };
}
