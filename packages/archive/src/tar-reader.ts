import { ByteReader } from "./byte-reader.ts";
import type { ArchiveEntry } from "./entry.ts";

const BLOCK = 512;
const LONGEST_EXTENSION = 1024 * 1024;

const TYPES: Record<string, ArchiveEntry["type"]> = {
  File: "file",
  OldFile: "file",
  ContiguousFile: "file",
  Directory: "directory",
  GNUDumpDir: "directory",
  SymbolicLink: "symlink",
  Link: "hardlink",
};

/** Headers that describe the next entry, with what each says about it. */
const EXTENSIONS: Record<string, (body: string) => Record<string, string>> = {
  ExtendedHeader: parsePax,
  OldExtendedHeader: parsePax,
  GlobalExtendedHeader: () => ({}),
  NextFileHasLongPath: (body) => ({ path: untilNul(body) }),
  NextFileHasLongLinkpath: (body) => ({ linkpath: untilNul(body) }),
};

/** Thrown when not even the first block is a tar header. */
export class NotTar extends Error {}

/** node-tar decodes the headers. Its streams are not used, as they pass over damage and names that are not UTF-8. */
export async function* tarEntries(chunks: AsyncGenerator<Uint8Array, void>): AsyncGenerator<ArchiveEntry> {
  const { Header } = await import("tar/header");
  const input = new ByteReader(chunks);
  let extended: Record<string, string> = {};
  try {
    while (!(await input.atEnd())) {
      const isFirst = input.position === 0;
      const block = await input.read(BLOCK);
      if (block.length === BLOCK && block.every((byte) => byte === 0)) break;
      // Without the long path, a file whose name is cut just after a slash would pass for an old-style folder.
      const header = block.length === BLOCK ? new Header(block, 0, { path: extended.path }) : undefined;
      if (!header?.cksumValid) throw isFirst ? new NotTar() : new Error("a tar header is damaged or cut short");
      const extension = EXTENSIONS[header.type];
      const size = Number((extension ? undefined : extended.size) ?? header.size ?? 0);
      if (!Number.isSafeInteger(size) || size < 0 || (extension && size > LONGEST_EXTENSION)) {
        throw new Error("a tar header gives an impossible size");
      }
      const end = input.position + Math.ceil(size / BLOCK) * BLOCK;
      if (extension) {
        extended = { ...extended, ...extension((await input.read(size)).toString("latin1")) };
      } else {
        const isSparse = Object.keys(extended).some((key) => key.startsWith("GNU.sparse."));
        yield {
          path: extended.path ?? pathOf(block),
          type: (isSparse ? undefined : TYPES[header.type]) ?? "special",
          executable: ((header.mode ?? 0) & 0o100) !== 0,
          modified: Number(extended.mtime) || Number(header.mtime ?? 0) / 1000,
          size,
          linkTarget: extended.linkpath ?? untilNul(block.toString("latin1", 157, 257)),
          content: input.stream(size),
        };
        extended = {};
      }
      for await (const _skipped of input.stream(end - input.position));
    }
    if (input.position === 0) throw new NotTar();
    // Reading on makes the decoder check its sums, and shows a second archive that would otherwise go unseen.
    for await (const chunk of input.upTo(Number.POSITIVE_INFINITY)) {
      if (Buffer.from(chunk).includes("ustar")) throw new Error("more entries follow the tar's closing block");
    }
  } finally {
    await chunks.return();
  }
}

function pathOf(block: Buffer): string {
  const text = block.toString("latin1");
  const prefix = text.startsWith("ustar\0", 257) ? untilNul(text.slice(345, 500)) : "";
  return (prefix && `${prefix}/`) + untilNul(text.slice(0, 100));
}

function untilNul(text: string): string {
  return text.split("\0", 1)[0] ?? "";
}

/** Records are `<length> <key>=<value>\n`, and a value may hold newlines. */
function parsePax(body: string): Record<string, string> {
  const records: Record<string, string> = {};
  for (let rest = body; untilNul(rest.slice(0, 1)) !== ""; ) {
    const length = Number.parseInt(rest, 10);
    const [, key, value = ""] = /^\d+ ([^=]+)=(.*)\n$/s.exec(rest.slice(0, length)) ?? [];
    if (key === undefined) throw new Error("an extended tar header is damaged");
    records[key] = value;
    rest = rest.slice(length);
  }
  return records;
}
