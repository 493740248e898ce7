import { createHash } from "node:crypto";
import { BIG_ENDIAN, Fields, isCorruption, type Reader, withReader } from "../reader.ts";
import type { Extent, MachOImage } from "../types.ts";

const MAGIC = { signature: 0xfade0cc0, codeDirectory: 0xfade0c02 };
const HASHES: Record<number, string> = { 1: "sha1", 2: "sha256", 3: "sha256", 4: "sha384" };

/** Whether the signature's page hashes match the file, as the kernel demands. Says nothing of who signed it. */
export function signatureState(path: string, image: MachOImage): "valid" | "stale" | "absent" {
  const { signature } = image;
  if (!signature) return "absent";
  try {
    return withReader(path, image.extent, (reader) => (coversFile(reader, signature) ? "valid" : "stale"));
  } catch (error) {
    if (isCorruption(error)) return "stale";
    throw error;
  }
}

function coversFile(reader: Reader, signature: Extent): boolean {
  const blobs = new Fields(reader.bytes(signature.offset, signature.size, "signature"), BIG_ENDIAN);
  if (blobs.u32(0) !== MAGIC.signature) return false;
  let directories = 0;
  for (let index = 0; index < blobs.u32(8); index++) {
    const blob = new Fields(blobs.bytes.subarray(blobs.u32(16 + 8 * index)), BIG_ENDIAN);
    if (blob.u32(0) !== MAGIC.codeDirectory) continue;
    if (!pagesMatch(reader, blob, signature.offset)) return false;
    directories++;
  }
  return directories > 0;
}

function pagesMatch(reader: Reader, directory: Fields, signedSize: number): boolean {
  const [hashes, pages, limit] = [directory.u32(16), directory.u32(28), directory.u32(32)];
  const [hashSize = 0, hashType = 0, , pageBits = 0] = directory.bytes.subarray(36, 40);
  const [algorithm, pageSize] = [HASHES[hashType], pageBits ? 2 ** pageBits : limit];
  if (!algorithm || hashSize < 20 || limit !== signedSize || pages !== Math.ceil(limit / pageSize)) return false;
  for (let page = 0; page < pages; page++) {
    const bytes = reader.bytes(page * pageSize, Math.min(pageSize, limit - page * pageSize), "signed pages");
    const recorded = directory.bytes.subarray(hashes + page * hashSize, hashes + (page + 1) * hashSize);
    if (!createHash(algorithm).update(bytes).digest().subarray(0, hashSize).equals(recorded)) return false;
  }
  return true;
}
