import { stat, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { CrossbakeError, messageOf } from "@crossbake/core";
import type { Span } from "./chunks.ts";
import { decompress } from "./decompress.ts";
import { type ArchiveEntry, rawPathOf } from "./entry.ts";
import { describeContent, type Format, formatOf, readHead } from "./format.ts";
import { ARCHIVE_LIMITS, limitExceeded, readLimit } from "./limits.ts";
import type { SparePrograms } from "./program-output.ts";
import { NotTar, tarEntries } from "./tar-reader.ts";
import { TreeWriter, type WriteOptions } from "./tree-writer.ts";
import { zipEntries } from "./zip-reader.ts";

const SLOW_FORMATS: (Format | undefined)[] = ["bzip2", "xz", "lzip", "7z"];
const AR_MAGIC = "!<arch>\n";
const AR_HEADER_BYTES = 60;
/** What a tar may spend on one entry's headers and padding, with a long name. */
const TAR_OVERHEAD_BYTES = 4096;

export interface UnpackOptions extends Partial<WriteOptions> {
  /** A relative path within the folder to unpack into. Unlike the folder itself, it may not lead through a link. */
  target?: string;
}

/** Unpacks a zip, a 7z, or a tar that is plain or compressed with gzip, bzip2, xz, lzip or zstd. The bytes tell which. */
export async function unpackArchive(file: string, folder: string, options: UnpackOptions = {}): Promise<void> {
  const label = options.label ?? basename(file);
  await unpackSpan({ file, start: 0, length: (await stat(file)).size }, folder, { ...options, label });
}

/** Unpacks a Debian package's files, over any that are there. No maintainer script runs. */
export async function unpackDeb(file: string, folder: string): Promise<void> {
  const label = basename(file);
  const isAr = (await readHead(file)).toString("latin1").startsWith(AR_MAGIC);
  for (let position = AR_MAGIC.length; isAr; ) {
    const header = (await readHead(file, position)).toString("latin1", 0, AR_HEADER_BYTES);
    if (!/^\d+ *`\n$/.test(header.slice(48))) break;
    const member = { file, start: position + AR_HEADER_BYTES, length: Number.parseInt(header.slice(48), 10) };
    if (header.startsWith("data.tar")) return unpackSpan(member, folder, { label, overwrite: true });
    position = member.start + member.length + (member.length % 2);
  }
  throw new CrossbakeError(
    "bad-archive",
    `${label} is not a whole Debian package. It is ${await describeContent(file)}.`,
  );
}

/** Whether unpacking this file several times is worth `decompressFile` first. */
export async function isSlowToDecompress(file: string): Promise<boolean> {
  return SLOW_FORMATS.includes(formatOf(await readHead(file)));
}

export async function decompressFile(
  file: string,
  output: string,
  label: string,
  spare?: SparePrograms,
): Promise<void> {
  const span = { file, start: 0, length: (await stat(file)).size };
  async function* withinLimit(): AsyncGenerator<Uint8Array> {
    let room = readLimit(ARCHIVE_LIMITS.bytes);
    for await (const chunk of decompress(span, formatOf(await readHead(file)), spare)) {
      room -= chunk.length;
      if (room < 0) throw limitExceeded(`The unpacked size of ${label}`, ARCHIVE_LIMITS.bytes);
      yield chunk;
    }
  }
  await writeFile(output, withinLimit()).catch((cause: unknown) => {
    throw unreadable(label, cause);
  });
}

/** Every entry of a tar, without writing anything. */
export async function* readTarEntries(file: string): AsyncGenerator<ArchiveEntry> {
  yield* tarEntries(decompress({ file, start: 0, length: (await stat(file)).size }, formatOf(await readHead(file))));
}

async function unpackSpan(
  span: Span & { file: string },
  folder: string,
  options: UnpackOptions & WriteOptions,
): Promise<void> {
  const { label, target = "" } = options;
  const [maxBytes, maxEntries] = [readLimit(ARCHIVE_LIMITS.bytes), readLimit(ARCHIVE_LIMITS.entries)];
  const tooLarge = (): Error => limitExceeded(`The unpacked size of ${label}`, ARCHIVE_LIMITS.bytes);
  const format = formatOf(await readHead(span.file, span.start));
  let [bytes, count] = [0, 0];
  // Padding and extended headers belong to no entry, but may not go on for ever either.
  async function* tarBytes(): AsyncGenerator<Uint8Array, void> {
    let total = 0;
    for await (const chunk of decompress(span, format)) {
      if (total > maxBytes + (count + 16) * TAR_OVERHEAD_BYTES) throw tooLarge();
      total += chunk.length;
      yield chunk;
    }
  }
  const writer = new TreeWriter(folder, options);
  try {
    for await (const entry of format === "zip" ? zipEntries(span.file) : tarEntries(tarBytes())) {
      bytes += entry.size;
      if (bytes > maxBytes) throw tooLarge();
      if (++count > maxEntries) throw limitExceeded(`The number of entries in ${label}`, ARCHIVE_LIMITS.entries);
      await writer.write(entry, rawPathOf(target));
    }
  } catch (cause) {
    throw cause instanceof NotTar ? await notAnArchive(span.file, label) : unreadable(label, cause);
  }
  writer.finish();
}

async function notAnArchive(file: string, label: string): Promise<CrossbakeError> {
  return new CrossbakeError(
    "not-an-archive",
    `${label} holds no tar or zip archive. It is ${await describeContent(file)}.`,
    {
      hint: "Archives are zip, 7z, or tar with gzip, bzip2, xz, lzip or zstd. Take anything else as a file source.",
    },
  );
}

function unreadable(label: string, cause: unknown): unknown {
  const isAboutTheBytes = !(cause instanceof CrossbakeError || (cause instanceof Error && "syscall" in cause));
  if (!isAboutTheBytes) return cause;
  return new CrossbakeError("bad-archive", `${label} cannot be unpacked: ${messageOf(cause)}.`, {
    hint: "If tar or unzip can read it, take it as a file source and unpack it in the script.",
    cause,
  });
}
