import type { Fields, Reader } from "../reader.ts";
import type { LinkedSymbol } from "../types.ts";
import { DynamicSection, TAG } from "./dynamic.ts";
import { type ElfFile, fieldsAt, offsetOf, openElf, SECTION } from "./headers.ts";
import { entriesOf, symbolSize } from "./symbols.ts";

const INDIRECT_FUNCTION = 10;
const AARCH64_IRELATIVE = 1032;
/** A multiple of every relocation's size. */
const CHUNK_BYTES = 48 * 16_384;

export function readElfSymbols(reader: Reader): LinkedSymbol[] {
  const file = openElf(reader);
  const dynamic = new DynamicSection(file);
  const [address, versionsAddress] = [dynamic.value(TAG.symbolTable), dynamic.value(TAG.symbolVersions)];
  if (address === undefined) return [];
  // The loader looks up only the names that relocations ask for. A linker may leave others, of code that it dropped.
  const used = new Set<number>();
  eachRelocation(file, dynamic, (symbol) => used.add(symbol));
  const count = symbolCount(file, dynamic);
  const table = { offset: offsetOf(file, address, "symbol table"), size: count * symbolSize(file) };
  const versions = versionsAddress && fieldsAtAddress(file, versionsAddress, 2 * count, "symbol versions");
  const needs = dynamic.versionNeeds();
  const symbols: LinkedSymbol[] = [];
  for (const entry of entriesOf(file, table)) {
    if (entry.local) continue;
    symbols.push({
      name: dynamic.string(entry.nameIndex, "symbol name"),
      imported: !entry.defined,
      optional: entry.weak || !used.has(entry.index),
      version: versions ? needs.get(versions.u16(2 * entry.index) & 0x7fff)?.version : undefined,
      indirect: entry.type === INDIRECT_FUNCTION,
    });
  }
  return symbols;
}

/** Whether the loader runs code of an ARM64 file to choose among its own functions. */
export function hasIndirectRelocations(reader: Reader): boolean {
  const file = openElf(reader);
  let found = false;
  eachRelocation(file, new DynamicSection(file), (_symbol, type) => {
    found ||= type === AARCH64_IRELATIVE;
  });
  return found;
}

function fieldsAtAddress(file: ElfFile, address: number, size: number, what: string): Fields {
  return fieldsAt(file, { offset: offsetOf(file, address, what), size }, what);
}

function eachRelocation(file: ElfFile, dynamic: DynamicSection, visit: (symbol: number, type: number) => void): void {
  const word = file.wide ? 8 : 4;
  const tables = [
    { tag: TAG.rela, sizeTag: TAG.relaSize, words: 3 },
    { tag: TAG.rel, sizeTag: TAG.relSize, words: 2 },
    { tag: TAG.jumpSlots, sizeTag: TAG.jumpSlotsSize, words: dynamic.value(TAG.jumpSlotsKind) === TAG.rela ? 3 : 2 },
  ];
  for (const { tag, sizeTag, words } of tables) {
    const [address, size] = [dynamic.value(tag), dynamic.value(sizeTag)];
    if (address === undefined || !size) continue;
    for (let done = 0; done < size; done += CHUNK_BYTES) {
      const chunk = fieldsAtAddress(file, address + done, Math.min(size - done, CHUNK_BYTES), "relocations");
      for (let at = word; at + word <= chunk.bytes.length; at += words * word) {
        const first = chunk.u32(at);
        if (!file.wide) visit(first >>> 8, first & 0xff);
        else if (file.bigEndian) visit(first, chunk.u32(at + 4));
        else visit(chunk.u32(at + 4), first);
      }
    }
  }
}

/** Without section headers, only a hash table tells where the symbols end. */
function symbolCount(file: ElfFile, dynamic: DynamicSection): number {
  const section = file.sections.find(({ type }) => type === SECTION.dynamicSymbols);
  if (section) return Math.floor(section.size / symbolSize(file));
  const words = (address: number, count: number): Fields => fieldsAtAddress(file, address, 4 * count, "hash table");
  const [hash, gnuHash] = [dynamic.value(TAG.hash), dynamic.value(TAG.gnuHash)];
  // The older table has 64-bit entries on s390x alone.
  if (hash !== undefined) return file.arch === "s390x" ? words(hash, 4).u64(8) : words(hash, 2).u32(4);
  if (gnuHash === undefined) return 0;
  const header = words(gnuHash, 4);
  const [bucketCount, firstHashed] = [header.u32(0), header.u32(4)];
  const bucketsAt = gnuHash + 16 + header.u32(8) * (file.wide ? 8 : 4);
  const buckets = words(bucketsAt, bucketCount);
  let last = 0;
  for (let index = 0; index < bucketCount; index++) last = Math.max(last, buckets.u32(4 * index));
  if (last < firstHashed) return firstHashed;
  const endsChain = (index: number): boolean =>
    (words(bucketsAt + 4 * (bucketCount + index - firstHashed), 1).u32(0) & 1) === 1;
  while (!endsChain(last)) last++;
  return last + 1;
}
