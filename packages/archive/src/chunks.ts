import { closeSync, constants, openSync, readSync } from "node:fs";
import { setImmediate as letOthersRun } from "node:timers/promises";

export const CHUNK_BYTES = 64 * 1024;
const TURN_MS = 20;

/** A stretch of a file. */
export interface Span {
  file: string | Buffer;
  start: number;
  length: number;
}

export function* chunksOf({ file, start, length }: Span, flags = constants.O_RDONLY): Generator<Buffer, void> {
  if (length === 0) return;
  const descriptor = openSync(file, flags);
  try {
    for (let done = 0; done < length; ) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, length - done));
      const count = readSync(descriptor, buffer, 0, buffer.length, start + done);
      if (count === 0) throw new Error(`${file} ends too soon`);
      done += count;
      yield buffer.subarray(0, count);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Synchronous file calls are much the faster on small files, but signals and other builds need a turn now and then. */
export async function* takingTurns<T>(items: Iterable<T> | AsyncIterable<T>): AsyncGenerator<T, void> {
  let turnStart = performance.now();
  for await (const item of items) {
    yield item;
    if (performance.now() - turnStart < TURN_MS) continue;
    await letOthersRun();
    turnStart = performance.now();
  }
}
