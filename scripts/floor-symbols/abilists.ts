import { readFileSync } from "node:fs";

export interface AbiEntry {
  /** As Zig names them: `x86-linux-gnu`, and `pthread` for libpthread. */
  target: string;
  library: string;
  name: string;
  versions: string[];
}

const LAST = 0x80;
const LIBRARY_INDEX = 0x1f;

/** Reads Zig's packed form of a C library's ABI lists: three tables of names, then functions, data and thread-local data. */
export function readAbilists(path: string): AbiEntry[] {
  const bytes = readFileSync(path);
  let at = 0;
  const byte = (): number => bytes.readUInt8(at++);
  const table = (read: () => string): string[] => Array.from({ length: byte() }, read);
  const text = (): string => {
    const start = at;
    at = bytes.indexOf(0, start) + 1;
    return bytes.toString("latin1", start, at - 1);
  };
  /** Seven bits to a byte. Numbers end at a byte without the top bit, and lists at one with it. */
  const sevens = (end: number): number[] => {
    const run = [byte()];
    while (((run.at(-1) ?? 0) & LAST) !== end) run.push(byte());
    return run.map((value) => value & ~LAST);
  };
  const libraries = table(text);
  const versions = table(() => [byte(), byte(), byte()].join(".").replace(/\.0$/, ""));
  const targets = table(text);

  const entries: AbiEntry[] = [];
  for (let hasSizes = false; at < bytes.length; hasSizes = true) {
    let name: string | undefined;
    for (let left = byte() + 256 * byte(); left > 0; left--) {
      name ??= text();
      const mask = sevens(0);
      if (hasSizes) sevens(0);
      const flags = byte();
      const library = libraries[flags & LIBRARY_INDEX] ?? "";
      const listed = sevens(LAST).map((index) => versions[index] ?? "");
      for (const [index, target] of targets.entries()) {
        const applies = ((mask[Math.floor(index / 7)] ?? 0) >> (index % 7)) & 1;
        if (applies) entries.push({ target, library, name, versions: listed });
      }
      if (flags & LAST) name = undefined;
    }
  }
  return entries;
}
