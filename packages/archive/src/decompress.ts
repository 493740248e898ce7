import { CHUNK_BYTES, chunksOf, type Span, takingTurns } from "./chunks.ts";
import type { Format } from "./format.ts";
import type { SparePrograms } from "./program-output.ts";
import { withoutSha256Checks } from "./xz-check.ts";

type Decoder = (input: Generator<Buffer, void>, length: number) => AsyncIterable<Uint8Array>;

const DECODERS: Partial<Record<Format, Decoder>> = { gzip, bzip2, xz, zstd };
const XZ_MAGIC = Buffer.from("\xfd7zX", "latin1");

/** The built-in decoder knows only LZMA2, with no filter before it. */
class FilteredXz extends Error {}

/**
 * The span's plain bytes, in pieces; for 7z, those of a tar with the same files. Every decoder reads on through
 * concatenated streams, as parallel packers write.
 */
export async function* decompress(
  span: Span,
  format: Format | undefined,
  spare?: SparePrograms,
): AsyncGenerator<Uint8Array, void> {
  if (format === "lzip" || format === "7z") return yield* throughProgram(span, format, spare);
  const input = chunksOf(span);
  let given = 0;
  try {
    for await (const chunk of takingTurns((format && DECODERS[format]?.(input, span.length)) ?? input)) {
      given += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (!(error instanceof FilteredXz)) throw error;
    // Each block names its own filters, so earlier ones may have been given already.
    for await (const chunk of throughProgram(span, "xz", spare)) {
      if (chunk.length > given) yield chunk.subarray(Math.max(given, 0));
      given -= chunk.length;
    }
  } finally {
    input.return();
  }
}

async function* throughProgram(
  span: Span,
  format: "xz" | "lzip" | "7z",
  spare?: SparePrograms,
): AsyncGenerator<Uint8Array, void> {
  const { commandOf, outputOf } = await import("./program-output.ts");
  const command = await commandOf(({ xz: "xz-utils", lzip: "lzip", "7z": "7zip" } as const)[format], spare);
  if (format === "7z") yield* (await import("./seven-zip.ts")).sevenZipAsTar(command, span.file.toString());
  else yield* outputOf([...command, "--decompress", "--stdout"], chunksOf(span));
}

async function* gzip(input: Iterable<Buffer>): AsyncGenerator<Uint8Array> {
  const [{ createGunzip }, { pipeline, Readable }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // A failure reaches the reader through the stream itself.
  yield* pipeline(Readable.from(input), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

async function* bzip2(input: Iterator<Buffer, void>, length: number): AsyncGenerator<Uint8Array> {
  const { default: bitIterator } = await import("unbzip2-stream/lib/bit_iterator.js");
  const { default: codec } = await import("unbzip2-stream/lib/bzip2.js");
  const bits = bitIterator(() => {
    const { value } = input.next();
    if (value === undefined) throw new Error("it ends too soon");
    return value;
  });
  while (bits.bytesRead < length) {
    const scratch = new Int32Array(100_000 * codec.header(bits));
    for (let crc: number | null = 0; crc !== null; ) {
      const full: Buffer[] = [];
      let [chunk, used] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
      const write = (byte: number): void => {
        chunk[used++] = byte;
        if (used < CHUNK_BYTES) return;
        full.push(chunk);
        [chunk, used] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
      };
      try {
        crc = codec.decompress(bits, write, scratch, scratch.length, crc);
      } catch (cause) {
        throw new Error("its bzip2 data is damaged or cut short", { cause });
      }
      yield* [...full, chunk.subarray(0, used)];
    }
  }
}

async function* xz(input: Iterator<Buffer, void>): AsyncGenerator<Uint8Array> {
  // Loaders differ on whether this CommonJS bundle has a default export.
  const library = await import("xz-decompress");
  const { XzReadableStream } = library.default ?? library;
  // The decoder stops after one stream. It is fed pieces that end wherever another may start, so none is swallowed.
  const pieces = splitBefore(XZ_MAGIC, withoutSha256Checks(input));
  for (const first of pieces) {
    if (first.every((byte) => byte === 0)) continue;
    const source = new ReadableStream<Uint8Array>(
      {
        start: (controller) => controller.enqueue(first),
        pull(controller) {
          const { value } = pieces.next();
          if (value === undefined) controller.close();
          else controller.enqueue(value);
        },
      },
      { highWaterMark: 0 },
    );
    try {
      yield* new XzReadableStream(source);
    } catch (cause) {
      if (String(cause).endsWith("error code 6")) throw new FilteredXz();
      throw new Error("its xz data is damaged or cut short", { cause });
    }
  }
}

function* splitBefore(mark: Buffer, chunks: Iterable<Buffer>): Generator<Buffer, void> {
  for (let rest of chunks) {
    for (let at = rest.indexOf(mark, 1); at > 0; at = rest.indexOf(mark, 1)) {
      yield rest.subarray(0, at);
      rest = rest.subarray(at);
    }
    if (rest.length > 0) yield rest;
  }
}

async function* zstd(input: Iterable<Buffer>): AsyncGenerator<Uint8Array> {
  const { ZSTDDecoder } = await import("zstddec/stream");
  const decoder = new ZSTDDecoder();
  await decoder.init();
  let emptyTurns = 0;
  for (const chunk of decoder.decodeStreaming(input)) {
    // The wrapper ignores libzstd's errors, and would yield nothing for ever.
    emptyTurns = chunk.length === 0 ? emptyTurns + 1 : 0;
    if (emptyTurns > CHUNK_BYTES) throw new Error("its zstd data is damaged, or needs a window of over 128 MiB");
    yield chunk;
  }
}
