import { createReadStream } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import type { Tree } from "@crossbake/audit";
import { CrossbakeError, replaceAtomically } from "@crossbake/core";

/** Beyond these a zip needs its 64-bit extension. */
const MOST_FILES = 0xffff;
const MOST_BYTES = 0xf000_0000;
const UNIX = 3;
const REGULAR_FILE = 0o100000;

/** A zip of `files` in their order, which depends only on their names, bytes and execute bits. */
export async function writeZip(outFile: string, files: Tree["files"]): Promise<void> {
  if (files.length >= MOST_FILES || files.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES) {
    throw new CrossbakeError("too-large", `${basename(outFile)} would hold 65,535 files or 4 GB, or more.`, {
      hint: "Take what users do not need out of the tarball, as the recipe's `split` does.",
    });
  }
  await mkdir(dirname(outFile), { recursive: true });
  await replaceAtomically(outFile, (temporary) => writeFile(temporary, zipBytes(files)));
}

async function* zipBytes(files: Tree["files"]): AsyncGenerator<Uint8Array> {
  // Node's own zlib gives other bytes on other processors.
  const { Zip, ZipDeflate } = await import("fflate");
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const { path, onDisk, mode } of files) {
    const entry = Object.assign(new ZipDeflate(path, { level: 9 }), {
      // A zip's times are local, and start in 1980.
      mtime: new Date(1980, 0, 1, 12),
      os: UNIX,
      attrs: (REGULAR_FILE | (mode & 0o100 ? 0o755 : 0o644)) * 0x10000,
    });
    zip.add(entry);
    for await (const chunk of createReadStream(onDisk, { highWaterMark: 1024 * 1024 })) {
      entry.push(chunk);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}
