import { type ArchiveEntry, FIXED_TIME } from "@crossbake/archive";

/** A day before all else. */
export const COMPILED_TIME = FIXED_TIME - 86_400;
const HEAD_BYTES = 256;

/** How the files that compilers and linkers write begin, read as Latin-1. */
const MAGICS = {
  elf: ["\x7fELF"],
  machO: ["\xce\xfa\xed\xfe", "\xcf\xfa\xed\xfe", "\xfe\xed\xfa\xce", "\xfe\xed\xfa\xcf"],
  fatMachOOrJavaClass: ["\xca\xfe\xba\xbe", "\xca\xfe\xba\xbf"],
  staticLibrary: ["!<arch>\n", "!<thin>\n"],
  bitcode: ["BC\xc0\xde", "\xde\xc0\x17\x0b"],
  precompiledHeader: ["gpch", "CPCH"],
  bigCoff: ["\0\0\xff\xff"],
  webAssembly: ["\0asm"],
};
/** Two bytes say little, so these count only in a file that is not text. */
const SHORT_MAGICS = { pe: ["MZ"], coff: ["\x4c\x01", "\x64\x86", "\x64\xaa", "\xc4\x01"] };
/** Libtool's `.lo` and `.la` are text, but make takes them for the code that they name. */
const LIBTOOL_STAND_IN = /^# .* - a libtool (object|library) file\n/;

/**
 * Dates compiled code before all else, so that make builds anew what the author's own make left behind.
 * A prebuilt blob has no rule that would remake it, and is used as it is.
 */
export async function withOutputsOlder(entry: ArchiveEntry): Promise<ArchiveEntry> {
  if (entry.type !== "file") return entry;
  const chunks = entry.content[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return entry;
  async function* content(): AsyncGenerator<Uint8Array> {
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  const isOutput = isCompiled(Buffer.from(first.value.subarray(0, HEAD_BYTES)).toString("latin1"));
  return { ...entry, content: content(), modified: isOutput ? COMPILED_TIME : FIXED_TIME };
}

function isCompiled(head: string): boolean {
  const startsAs = (magics: Record<string, string[]>): boolean =>
    Object.values(magics).some((list) => list.some((magic) => head.startsWith(magic)));
  return startsAs(MAGICS) || (head.includes("\0") && startsAs(SHORT_MAGICS)) || LIBTOOL_STAND_IN.test(head);
}
