import { type Block, DEFLATE_THREADS, deflateBlock } from "./deflate-pool.ts";

/** Changing either changes the hash of every large tarball. */
const BLOCK_BYTES = 512 * 1024;
const WINDOW_BYTES = 32 * 1024;

/** Deflate, no name, no time, made on Unix. */
const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3);

/** One gzip member whose bytes depend on the input alone: not on how it is cut into chunks, nor on the number of threads. */
export async function* gzip(input: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { crc32 } = await import("node:zlib");
  const underWay: Promise<Uint8Array>[] = [];
  let [checksum, length] = [0, 0];
  yield HEADER;
  for await (const block of blocksOf(input)) {
    if (block.bytes.length > 0) checksum = crc32(block.bytes, checksum);
    length += block.bytes.length;
    const compressed = deflateBlock(block);
    // A failure is thrown when its turn comes, and must not count as unhandled until then.
    compressed.catch(() => {});
    underWay.push(compressed);
    yield* underWay.splice(0, block.isLast ? underWay.length : underWay.length - DEFLATE_THREADS);
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(length % 2 ** 32, 4);
  yield trailer;
}

async function* blocksOf(input: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncGenerator<Block> {
  let [bytes, dictionary, used] = [new Uint8Array(BLOCK_BYTES), new Uint8Array(), 0];
  for await (const chunk of input) {
    for (let offset = 0; offset < chunk.length; ) {
      if (used === BLOCK_BYTES) {
        yield { bytes, dictionary, isLast: false };
        [bytes, dictionary, used] = [new Uint8Array(BLOCK_BYTES), bytes.slice(-WINDOW_BYTES), 0];
      }
      const piece = chunk.subarray(offset, offset + BLOCK_BYTES - used);
      bytes.set(piece, used);
      used += piece.length;
      offset += piece.length;
    }
  }
  yield { bytes: bytes.subarray(0, used), dictionary, isLast: true };
}
