import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { CrossbakeError } from "@crossbake/core";
import type { Extent } from "./types.ts";

const WINDOW_BYTES = 4096;
/** A file no larger than this is read in one call. */
export const SMALL_FILE = 32 * 1024;
const LONGEST_STRING = 64 * 1024;
/** No header, however large the sizes that it claims, makes a reader allocate more than this at once. */
export const LARGEST_TABLE = 64 * 1024 * 1024;

const CORRUPT = "corrupt-binary";

export function corrupt(reason: string): CrossbakeError {
  return new CrossbakeError(CORRUPT, reason);
}

export function isCorruption(error: unknown): error is CrossbakeError {
  return error instanceof CrossbakeError && error.code === CORRUPT;
}

/** Bounds-checked reads from part of an open file. `what` names the structure for the error. */
export class Reader {
  private window: Buffer = Buffer.alloc(0);
  private windowOffset = 0;
  /** Tables may overlap or point at one another, so the work is bounded by the file's size and not by their counts. */
  private allowance: number;

  constructor(
    private readonly descriptor: number,
    readonly extent: Extent,
  ) {
    this.allowance = 16 * extent.size + 4 * LONGEST_STRING;
  }

  get size(): number {
    return this.extent.size;
  }

  part({ offset, size }: Extent, what: string): Reader {
    this.require(offset, size, what);
    const part = new Reader(this.descriptor, { offset: this.extent.offset + offset, size });
    if (this.window.length === this.size) part.window = this.window.subarray(offset, offset + size);
    return part;
  }

  /** A reader of the same bytes that needs no open file, if this one holds them all. */
  inMemory(): Reader | undefined {
    return this.size <= SMALL_FILE && this.window.length === this.size
      ? this.part({ offset: 0, size: this.size }, "")
      : undefined;
  }

  require(offset: number, size: number, what: string): void {
    if (!(offset >= 0 && size >= 0 && offset + size <= this.size)) throw corrupt(`the file ends before its ${what}`);
  }

  bytes(offset: number, size: number, what: string): Buffer {
    const start = this.load(offset, size, what);
    this.spend(size, what);
    return this.window.subarray(start, start + size);
  }

  /** The NUL-terminated string that starts `index` bytes into `table`. */
  string(table: Extent, index: number, what: string): string {
    const offset = table.offset + index;
    const available = Math.min(table.size - index, this.size - offset);
    for (const reach of [128, WINDOW_BYTES, LONGEST_STRING]) {
      if (index < 0 || available <= 0) break;
      const start = this.load(offset, Math.min(reach, available), what);
      const end = this.window.indexOf(0, start);
      if (end < 0 || end - start >= available) continue;
      this.spend(end - start + 1, what);
      return this.window.toString("utf8", start, end);
    }
    throw corrupt(`its ${what} lies outside its string table`);
  }

  private spend(size: number, what: string): void {
    this.allowance -= size;
    if (this.allowance < 0) throw corrupt(`its ${what} repeats without end`);
  }

  /** Brings the bytes into the window, and gives their place in it. */
  private load(offset: number, size: number, what: string): number {
    this.require(offset, size, what);
    const start = offset - this.windowOffset;
    if (start >= 0 && start + size <= this.window.length) return start;
    if (size > LARGEST_TABLE) throw corrupt(`its ${what} claims ${size} bytes`);
    const from = this.size <= SMALL_FILE ? 0 : offset;
    const wanted = this.size <= SMALL_FILE ? this.size : Math.max(size, WINDOW_BYTES);
    const window = Buffer.allocUnsafe(Math.min(wanted, this.size - from));
    for (let filled = 0; filled < window.length; ) {
      const count = readSync(
        this.descriptor,
        window,
        filled,
        window.length - filled,
        this.extent.offset + from + filled,
      );
      if (count === 0) throw corrupt(`the file ends before its ${what}`);
      filled += count;
    }
    this.window = window;
    this.windowOffset = from;
    return offset - from;
  }
}

/** Opens a regular file, never through a final symlink and without waiting on a FIFO. */
export function withReader<T>(path: string, extent: Extent | undefined, read: (reader: Reader) => T): T {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    return read(new Reader(descriptor, extent ?? { offset: 0, size: fstatSync(descriptor).size }));
  } finally {
    closeSync(descriptor);
  }
}

/** Integer fields of a structure whose byte order and word size the file chooses. */
export class Fields {
  private readonly view: DataView;
  private readonly wide: boolean;
  private readonly littleEndian: boolean;

  constructor(
    readonly bytes: Buffer,
    layout: { wide: boolean; bigEndian: boolean },
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.wide = layout.wide;
    this.littleEndian = !layout.bigEndian;
  }

  u16(at: number): number {
    this.require(at, 2);
    return this.view.getUint16(at, this.littleEndian);
  }

  u32(at: number): number {
    this.require(at, 4);
    return this.view.getUint32(at, this.littleEndian);
  }

  /** Loses precision above 2^53, where no offset is valid anyway. */
  u64(at: number): number {
    const first = this.u32(at);
    const second = this.u32(at + 4);
    return this.littleEndian ? second * 2 ** 32 + first : first * 2 ** 32 + second;
  }

  /** A pointer-sized field, given its place in the 32-bit and in the 64-bit structure. */
  word(at32: number, at64: number): number {
    return this.wide ? this.u64(at64) : this.u32(at32);
  }

  /** Text that ends at a NUL, or else after `limit` bytes. */
  text(at: number, limit = this.bytes.length - at): string {
    this.require(at, 1);
    const field = this.bytes.subarray(at, at + limit);
    const end = field.indexOf(0);
    return field.toString("utf8", 0, end < 0 ? field.length : end);
  }

  private require(at: number, size: number): void {
    if (at + size > this.bytes.length) throw corrupt("one of its headers is cut short");
  }
}

export const LITTLE_ENDIAN = { wide: false, bigEndian: false };
export const BIG_ENDIAN = { wide: false, bigEndian: true };
