import { crc32 } from "node:zlib";

const HEADER_BYTES = 12;
const SHA256_CHECK = 0x0a;
const CHECK_BYTES = 32;
const NO_CHECK_FLAGS = Buffer.from([0, 0]);

/**
 * Rewrites xz streams whose blocks end in a SHA-256, which the decoder does not know, into streams with no check.
 * Nothing is lost, since a source's own hash covers the same bytes. Any other input passes unchanged.
 */
export function* withoutSha256Checks(chunks: Iterator<Buffer, void>): Generator<Buffer, void> {
  let held: Buffer = Buffer.alloc(0);
  const peek = (length: number): Buffer => {
    for (
      let next = held.length < length && chunks.next().value;
      next;
      next = held.length < length && chunks.next().value
    ) {
      held = Buffer.concat([held, next]);
    }
    return held.subarray(0, length);
  };
  const take = (length: number): Buffer => {
    const bytes = peek(length);
    if (bytes.length < length) throw new Error("its xz data is damaged or cut short");
    held = held.subarray(length);
    return bytes;
  };

  while (peek(HEADER_BYTES)[7] === SHA256_CHECK) {
    yield Buffer.concat([take(HEADER_BYTES).subarray(0, 6), NO_CHECK_FLAGS, littleEndian(crc32(NO_CHECK_FLAGS))]);
    // A block starts with the size of its header, and the index with a zero.
    for (let units = peek(1)[0]; units; units = peek(1)[0]) {
      let size = 4 * (units + 1);
      yield take(size);
      for (let length = 0; length !== 1; size += length) {
        length = chunkLength(peek(6));
        yield take(length);
      }
      yield take(paddingAfter(size));
      take(CHECK_BYTES);
    }
    const index = shortenedIndex(take);
    const tail = Buffer.concat([littleEndian(index.length / 4 - 1), NO_CHECK_FLAGS]);
    yield Buffer.concat([index, littleEndian(crc32(tail)), tail, take(HEADER_BYTES).subarray(10)]);
    while (peek(1)[0] === 0) take(1);
  }
  if (held.length > 0) yield held;
  for (let next = chunks.next().value; next; next = chunks.next().value) yield next;
}

/** The length of the LZMA2 chunk that starts with these bytes. The last chunk is a single zero. */
function chunkLength([control = 0, first = 0, second = 0, third = 0, fourth = 0]: Buffer): number {
  if (control === 0) return 1;
  if (control < 0x80) return 3 + first * 256 + second + 1;
  return (control >= 0xc0 ? 6 : 5) + third * 256 + fourth + 1;
}

/** The index lists each block's size, which includes its check. */
function shortenedIndex(take: (length: number) => Buffer): Buffer {
  const bytes = [...take(1)];
  let read = 1;
  const copyNumber = (less: number): number => {
    let value = -less;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80, read++) {
      byte = take(1)[0] ?? 0;
      value += (byte & 0x7f) * scale;
    }
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
    bytes.push(rest);
    return value;
  };
  for (let blocks = copyNumber(0); blocks > 0; blocks--) {
    copyNumber(CHECK_BYTES);
    copyNumber(0);
  }
  take(paddingAfter(read) + 4);
  const index = Buffer.concat([Buffer.from(bytes), Buffer.alloc(paddingAfter(bytes.length))]);
  return Buffer.concat([index, littleEndian(crc32(index))]);
}

function paddingAfter(size: number): number {
  return (4 - (size % 4)) % 4;
}

function littleEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
