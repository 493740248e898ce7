import { corrupt } from "../reader.ts";
import type { Extent, VersionNeed } from "../types.ts";
import { type ElfFile, fieldsAt, offsetOf, SEGMENT } from "./headers.ts";

export const TAG = {
  needed: 1,
  jumpSlotsSize: 2,
  hash: 4,
  stringTable: 5,
  symbolTable: 6,
  rela: 7,
  relaSize: 8,
  stringTableSize: 10,
  soname: 14,
  rpath: 15,
  rel: 17,
  relSize: 18,
  jumpSlotsKind: 20,
  debug: 21,
  jumpSlots: 23,
  runpath: 29,
  packedRelocations: 36,
  gnuHash: 0x6ffffef5,
  symbolVersions: 0x6ffffff0,
  flags1: 0x6ffffffb,
  versionNeeds: 0x6ffffffe,
};
const WEAK_VERSION = 2;
const MOST_ENTRIES = 16_384;

/** The dynamic section as the loader finds it: through the program headers, since sections may be stripped. */
export class DynamicSection {
  private readonly entries: { tag: number; value: number }[] = [];
  private stringTable: Extent | undefined;

  constructor(private readonly file: ElfFile) {
    const segment = file.segments.find(({ type }) => type === SEGMENT.dynamic);
    if (!segment?.size) return;
    const step = file.wide ? 16 : 8;
    const offset = offsetOf(file, segment.address, "dynamic section");
    const table = fieldsAt(file, { offset, size: Math.min(segment.size, MOST_ENTRIES * step) }, "dynamic section");
    for (let at = 0; at + step <= table.bytes.length; at += step) {
      const tag = table.word(at, at);
      if (tag === 0) return;
      this.entries.push({ tag, value: table.word(at + 4, at + 8) });
    }
    throw corrupt("its dynamic section has no end");
  }

  value(tag: number): number | undefined {
    return this.entries.findLast((entry) => entry.tag === tag)?.value;
  }

  strings(tag: number): string[] {
    return this.entries.filter((entry) => entry.tag === tag).map(({ value }) => this.string(value));
  }

  /** By the index that symbols refer to them with. */
  versionNeeds(): Map<number, VersionNeed> {
    const needs = new Map<number, VersionNeed>();
    const address = this.value(TAG.versionNeeds);
    if (address === undefined) return needs;
    for (let offset = offsetOf(this.file, address, "symbol versions"), next = -1; next !== 0; offset += next) {
      const need = fieldsAt(this.file, { offset, size: 16 }, "symbol versions");
      const library = this.string(need.u32(4));
      for (let at = offset + need.u32(8), left = need.u16(2), step = -1; left > 0 && step !== 0; left--, at += step) {
        const entry = fieldsAt(this.file, { offset: at, size: 16 }, "symbol versions");
        const weak = (entry.u16(4) & WEAK_VERSION) !== 0;
        needs.set(entry.u16(6) & 0x7fff, { library, version: this.string(entry.u32(8)), weak });
        step = entry.u32(12);
      }
      next = need.u32(12);
    }
    return needs;
  }

  string(index: number, what = "library name or search path"): string {
    this.stringTable ??= {
      offset: offsetOf(this.file, this.value(TAG.stringTable) ?? -1, "dynamic string table"),
      size: this.value(TAG.stringTableSize) ?? 0,
    };
    return this.file.reader.string(this.stringTable, index, what);
  }
}
