import { type Reader, withReader } from "./reader.ts";
import type { BinaryImage } from "./types.ts";

const KEPT_BYTES = 16 * 1024 * 1024;

/** An audit reads each file four times, and opening a small one takes longer than parsing it. The oldest come first. */
const recent = new Map<BinaryImage, Reader>();
let keptBytes = 0;

/** Keeps the bytes from which an image was read, if they are few. */
export function remember(image: BinaryImage, reader: Reader): void {
  const kept = reader.inMemory();
  if (!kept) return;
  recent.set(image, kept);
  keptBytes += kept.size;
  for (const [oldest, { size }] of recent) {
    if (keptBytes <= KEPT_BYTES) break;
    recent.delete(oldest);
    keptBytes -= size;
  }
}

/** Reads more of an image. After an edit to the file, that takes a new image. */
export function withImage<T>(path: string, image: BinaryImage, read: (reader: Reader) => T): T {
  const kept = recent.get(image)?.inMemory();
  return kept ? read(kept) : withReader(path, image.extent, read);
}
