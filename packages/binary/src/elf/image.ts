import { corrupt, type Reader } from "../reader.ts";
import type { BinaryKind, ElfImage } from "../types.ts";
import { readArmVersion } from "./arm-attributes.ts";
import { DynamicSection, TAG } from "./dynamic.ts";
import { type ElfFile, fieldsAt, openElf, SECTION, SEGMENT } from "./headers.ts";

const TYPE = { object: 1, executable: 2, shared: 3 };
const FREEBSD_ABI = 9;
const POSITION_INDEPENDENT_EXECUTABLE = 0x08000000;

export function readElfImage(reader: Reader): ElfImage {
  const whole = openElf(reader);
  const type = whole.fields.u16(16);
  const linked = type === TYPE.executable || type === TYPE.shared;
  const debugOnly = linked && holdsOnlyDebugSymbols(whole);
  // The program headers of a file of debug symbols describe bytes that it no longer has.
  const file = linked && !debugOnly ? whole : { ...whole, segments: [] };
  const loadSegments = file.segments.filter((segment) => segment.type === SEGMENT.load);
  if (file === whole && loadSegments.length === 0) throw corrupt("it has no segment to load");
  for (const { offset, size } of loadSegments) if (size > 0) reader.require(offset, size, "last segment");
  const code = file.sections.filter((section) => section.executable && section.type === SECTION.progbits);
  for (const { offset, size } of code) reader.require(offset, size, "code");

  const dynamic = new DynamicSection(file);
  const [runpath, rpath] = [dynamic.strings(TAG.runpath).at(-1), dynamic.strings(TAG.rpath).at(-1)];
  const searchPath = runpath ?? rpath;
  const interpreter = readInterpreter(file);
  return {
    format: "elf",
    arch: file.arch,
    kind: debugOnly ? "debug" : kindOf(type, dynamic, interpreter),
    extent: reader.extent,
    needed: dynamic.strings(TAG.needed).map((name) => ({ name, weak: false })),
    rpaths: searchPath ? searchPath.split(":") : [],
    libraryName: dynamic.strings(TAG.soname).at(-1),
    code: code.map(({ offset, size, address }) => ({ offset, size, address })),
    flags: file.fields.u32(file.wide ? 48 : 36),
    freebsd: file.fields.bytes[7] === FREEBSD_ABI || hasFreebsdNote(file),
    interpreter,
    inheritedRpath: runpath === undefined && rpath !== undefined,
    packedRelocations: dynamic.value(TAG.packedRelocations) !== undefined,
    versionNeeds: [...dynamic.versionNeeds().values()],
    loadSegments,
    armVersion: readArmVersion(file),
  };
}

function holdsOnlyDebugSymbols({ sections }: ElfFile): boolean {
  const code = sections.filter((section) => section.executable);
  return code.length > 0 && code.every(({ type }) => type === SECTION.nobits);
}

function kindOf(type: number, dynamic: DynamicSection, interpreter: string | undefined): BinaryKind {
  if (type === TYPE.object) return "object";
  if (type === TYPE.executable) return "executable";
  if (type !== TYPE.shared) return "other";
  if ((dynamic.value(TAG.flags1) ?? 0) & POSITION_INDEPENDENT_EXECUTABLE) return "executable";
  // Older linkers set no flag. A library may have an interpreter too, as libcap does, but has no slot for a debugger.
  return interpreter !== undefined && dynamic.value(TAG.debug) !== undefined ? "executable" : "library";
}

function readInterpreter(file: ElfFile): string | undefined {
  const segment = file.segments.find(({ type }) => type === SEGMENT.interpreter);
  return segment && file.reader.string(segment, 0, "interpreter's name");
}

function hasFreebsdNote(file: ElfFile): boolean {
  return file.segments.some(
    ({ type, offset, size }) =>
      type === SEGMENT.note &&
      fieldsAt(file, { offset, size: Math.min(size, 512) }, "notes").bytes.includes("FreeBSD\0"),
  );
}
