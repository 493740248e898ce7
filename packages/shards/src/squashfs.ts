import { type FileHandle, open } from "node:fs/promises";
import { CrossbakeError } from "@crossbake/core";

const MAGIC = "hsqs";
const SUPERBLOCK = { size: 96, idCount: 0x1a, idTable: 0x30 };
const STORED_PLAIN = 0x8000;
const IDS_PER_BLOCK = 2048;

/** Options for mksquashfs: no times, one owner, and a table of owners that `setImageOwner` can edit. */
export const PACK_OPTIONS = [
  ...["-comp", "zstd", "-Xcompression-level", "3", "-all-root", "-noId"],
  ...["-mkfs-time", "0", "-all-time", "0", "-no-xattrs", "-noappend", "-quiet", "-no-progress", "-exit-on-error"],
  ...["-mem", "128M"],
];

/**
 * Gives every file of an image to `uid`, in place.
 * An overlay in a user namespace cannot write into a folder whose owner that namespace does not know.
 */
export async function setImageOwner(image: string, uid: number): Promise<void> {
  const file = await open(image, "r+");
  try {
    const read = (position: number, length: number): Promise<Buffer> => readExactly(file, image, position, length);
    if ((await read(0, MAGIC.length)).toString("latin1") !== MAGIC) throw refusal(image, "is not a squashfs image");
    const superblock = await read(0, SUPERBLOCK.size);
    const count = superblock.readUInt16LE(SUPERBLOCK.idCount);
    const table = Number(superblock.readBigUInt64LE(SUPERBLOCK.idTable));
    const block = Number((await read(table, 8)).readBigUInt64LE());
    const header = (await read(block, 2)).readUInt16LE();
    if (!(header & STORED_PLAIN)) throw refusal(image, "has a compressed id table");
    if (count > IDS_PER_BLOCK || header - STORED_PLAIN !== 4 * count)
      throw refusal(image, "has an unexpected id table");
    const ids = await read(block + 2, 4 * count);
    for (let index = 0; index < count; index++) ids.writeUInt32LE(uid, 4 * index);
    await file.write(ids, 0, ids.length, block + 2);
  } finally {
    await file.close();
  }
}

async function readExactly(file: FileHandle, image: string, position: number, length: number): Promise<Buffer> {
  const buffer = Buffer.alloc(length);
  const isInside =
    Number.isSafeInteger(position) && (await file.read(buffer, 0, length, position)).bytesRead === length;
  if (isInside) return buffer;
  throw refusal(image, "is cut short");
}

function refusal(image: string, problem: string): CrossbakeError {
  return new CrossbakeError("bad-image", `${image} ${problem}, so its owner cannot be changed.`, {
    hint: "Shard images come from crossbake shards export, or from mksquashfs with -all-root -noId.",
    kind: "host",
  });
}
