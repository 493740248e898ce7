import { type ArchiveEntry, bytesOf, quotePath, type RawPath } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";

const BLOCK = 512;
const NAME_BYTES = 100;
const PREFIX_BYTES = 155;
const LARGEST_SIZE = 8 ** 11 - 1;
const TYPE_FLAGS: Partial<Record<ArchiveEntry["type"], string>> = { file: "0", symlink: "2", directory: "5" };

interface Fields {
  name: RawPath;
  prefix: RawPath;
  flag: string;
  mode: number;
  size: number;
  link: RawPath;
}

/**
 * A ustar archive with no owner or time in it, and with modes 755 and 644 alone. The bytes are spelled out
 * here because they are part of every published hash, and must not move with a library's version.
 */
export async function* tarBytes(
  entries: AsyncIterable<ArchiveEntry> | Iterable<ArchiveEntry>,
): AsyncGenerator<Uint8Array> {
  for await (const entry of entries) {
    yield* headersOf(entry);
    if (entry.type !== "file") continue;
    yield* entry.content;
    yield paddingAfter(entry.size);
  }
  yield Buffer.alloc(2 * BLOCK);
}

function headersOf({ path, type, executable, size, linkTarget }: ArchiveEntry): Buffer[] {
  const flag = TYPE_FLAGS[type];
  if (flag === undefined) {
    throw new CrossbakeError(
      "special-file",
      `${quotePath(path)} is a socket, a FIFO or a device, which cannot be shipped.`,
      {
        hint: "Remove it from $prefix at the end of the script.",
      },
    );
  }
  const split = splitPath(path);
  const records = [
    linkTarget.length > NAME_BYTES ? paxRecord("linkpath", linkTarget) : "",
    split === undefined ? paxRecord("path", path) : "",
    size > LARGEST_SIZE ? paxRecord("size", `${size}`) : "",
  ].join("");
  const header = headerOf({
    ...(split ?? { name: path.slice(0, NAME_BYTES), prefix: "" }),
    flag,
    mode: type === "file" && !executable ? 0o644 : 0o755,
    size: size > LARGEST_SIZE ? 0 : size,
    link: linkTarget.slice(0, NAME_BYTES),
  });
  if (records === "") return [header];
  const extension = headerOf({ name: "PaxHeader", prefix: "", flag: "x", mode: 0o644, size: records.length, link: "" });
  return [extension, bytesOf(records), paddingAfter(records.length), header];
}

function splitPath(path: RawPath): Pick<Fields, "name" | "prefix"> | undefined {
  if (path.length <= NAME_BYTES) return { name: path, prefix: "" };
  const slash = path.lastIndexOf("/", PREFIX_BYTES);
  const name = path.slice(slash + 1);
  return name.length <= NAME_BYTES ? { name, prefix: path.slice(0, slash) } : undefined;
}

/** A record starts with its own length, whose digits count too. */
function paxRecord(key: string, value: string): string {
  const body = ` ${key}=${value}\n`;
  return `${body.length + `${body.length + `${body.length}`.length}`.length}${body}`;
}

function headerOf({ name, prefix, flag, mode, size, link }: Fields): Buffer {
  const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, "0");
  const short = (value: number): string => `${octal(value, 6)} \0`;
  const long = (value: number): string => `${octal(value, 11)} `;
  const header = Buffer.alloc(BLOCK);
  header.write(name, 0, "latin1");
  // Mode, user, group, size, time, the checksum's place, type and link.
  header.write(
    [short(mode), short(0), short(0), long(size), long(0), " ".repeat(8), flag, link].join(""),
    100,
    "latin1",
  );
  header.write("ustar\x0000", 257, "latin1");
  // Two device numbers, and the start of a long path.
  header.write(short(0) + short(0) + prefix, 329, "latin1");
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  header.write(`${octal(checksum, 6)}\0 `, 148, "latin1");
  return header;
}

function paddingAfter(size: number): Buffer {
  return Buffer.alloc((BLOCK - (size % BLOCK)) % BLOCK);
}
