import { isUtf8 } from "node:buffer";
import { constants } from "node:fs";
import { promisify } from "node:util";
import type { Entry, Options, ZipFile } from "yauzl";
import { type ArchiveEntry, rawPathOf } from "./entry.ts";

const LONGEST_LINK = 4096;
const TYPES: Record<number, ArchiveEntry["type"]> = {
  0: "file",
  [constants.S_IFREG]: "file",
  [constants.S_IFDIR]: "directory",
  [constants.S_IFLNK]: "symlink",
};

export async function* zipEntries(file: string): AsyncGenerator<ArchiveEntry> {
  const { default: yauzl } = await import("yauzl");
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const zip = await promisify<string, Options, ZipFile>(yauzl.open)(file, options);
  async function* contentOf(entry: Entry): AsyncGenerator<Uint8Array> {
    if (!entry.canDecodeFileData()) throw new Error("it is encrypted, or compressed by a method other than deflate");
    yield* await zip.openReadStreamPromise(entry);
  }
  try {
    for await (const entry of zip.eachEntry()) {
      const { fileNameRaw, generalPurposeBitFlag, extraFields, uncompressedSize: size } = entry;
      // Unix tools write UTF-8 without setting the flag that says so.
      const name = isUtf8(fileNameRaw)
        ? fileNameRaw.toString()
        : yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true);
      const mode = entry.externalFileAttributes >>> 16;
      const path = rawPathOf(name.replaceAll("\\", "/"));
      const type = path.endsWith("/") ? "directory" : (TYPES[mode & constants.S_IFMT] ?? "special");
      let linkTarget = "";
      if (type === "symlink") {
        if (size > LONGEST_LINK) throw new Error("a symbolic link is too long");
        for await (const chunk of contentOf(entry)) linkTarget += Buffer.from(chunk).toString("latin1");
      }
      // A zip's own times have no zone, and the host's must not matter.
      const modified = entry.getLastModDate({ timezone: "UTC" }).getTime() / 1000;
      yield { path, type, executable: (mode & 0o100) !== 0, modified, size, linkTarget, content: contentOf(entry) };
    }
  } finally {
    zip.close();
  }
}
