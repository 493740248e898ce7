import type { Fields, Reader } from "../reader.ts";
import type { BinaryKind, MachOImage, NeededLibrary } from "../types.ts";
import { COMMAND, commandOf, linkEditData, type MachOFile, openMachO } from "./commands.ts";

const KINDS: Record<number, BinaryKind> = { 1: "object", 2: "executable", 6: "library", 8: "module", 10: "debug" };
const SYSTEMS: Record<number, string> = { 1: "macos", 2: "ios", 3: "tvos", 4: "watchos", 6: "maccatalyst" };
const WEAK_LOAD = 0x80000018;
const REEXPORT = 0x8000001f;
/** Plain, weak, re-exported, lazy and upward. */
const LOADS = [COMMAND.load, WEAK_LOAD, REEXPORT, 0x20, 0x80000023];

export function readMachOImage(reader: Reader): MachOImage {
  const file = openMachO(reader);
  const kind = KINDS[file.fields.u32(12)] ?? "other";
  const segments = kind === "debug" ? [] : file.segments;
  for (const { offset, size } of segments) reader.require(offset, size, "last segment");
  const code = segments.flatMap(({ sections }) => sections.filter((section) => section.executable));
  for (const { offset, size } of code) reader.require(offset, size, "code");
  const signature = linkEditData(file, COMMAND.signature);
  if (signature) reader.require(signature.offset, signature.size, "signature");
  const id = commandOf(file, COMMAND.id);
  return {
    format: "macho",
    arch: file.arch,
    kind,
    extent: reader.extent,
    needed: readNeeded(file),
    rpaths: file.commands.filter(({ type }) => type === COMMAND.rpath).map(({ fields }) => pathIn(fields)),
    libraryName: id && pathIn(id),
    code: code.map(({ offset, size, address }) => ({ offset, size, address })),
    minimumOs: readMinimumOs(file),
    signature,
  };
}

export function readNeeded(file: MachOFile): NeededLibrary[] {
  return file.commands
    .filter(({ type }) => LOADS.includes(type))
    .map(({ type, fields }) => ({ name: pathIn(fields), weak: type === WEAK_LOAD, reexported: type === REEXPORT }));
}

function pathIn(command: Fields): string {
  return command.text(command.u32(8));
}

function readMinimumOs(file: MachOFile): MachOImage["minimumOs"] {
  for (const { type, fields } of file.commands) {
    if (type === COMMAND.minimumMacos) return { os: "macos", version: versionText(fields.u32(8)) };
    if (type === COMMAND.minimumIos) return { os: "ios", version: versionText(fields.u32(8)) };
    if (type === COMMAND.buildVersion) {
      return { os: SYSTEMS[fields.u32(8)] ?? `Apple platform ${fields.u32(8)}`, version: versionText(fields.u32(12)) };
    }
  }
  return undefined;
}

function versionText(packed: number): string {
  const patch = packed & 0xff;
  return `${packed >>> 16}.${(packed >>> 8) & 0xff}${patch ? `.${patch}` : ""}`;
}
