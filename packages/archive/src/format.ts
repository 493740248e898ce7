import { open } from "node:fs/promises";

export type Format = "gzip" | "bzip2" | "xz" | "lzip" | "zstd" | "7z" | "zip" | "tar";

/** Matched against the first bytes, read as Latin-1. Tar comes first: it starts with a file name, which may be anything. */
const SIGNATURES: { format: Format; offset: number; magic: string }[] = [
  { format: "tar", offset: 257, magic: "ustar\x0000" },
  { format: "tar", offset: 257, magic: "ustar  \x00" },
  { format: "gzip", offset: 0, magic: "\x1f\x8b" },
  { format: "bzip2", offset: 0, magic: "BZh" },
  { format: "xz", offset: 0, magic: "\xfd7zXZ\x00" },
  { format: "lzip", offset: 0, magic: "LZIP\x01" },
  { format: "7z", offset: 0, magic: "7z\xbc\xaf\x27\x1c" },
  { format: "zstd", offset: 0, magic: "\x28\xb5\x2f\xfd" },
  // pzstd starts with a skippable frame.
  { format: "zstd", offset: 0, magic: "\x50\x2a\x4d\x18" },
  { format: "zip", offset: 0, magic: "PK\x03\x04" },
  { format: "zip", offset: 0, magic: "PK\x05\x06" },
];

const HEAD_BYTES = 512;

export async function readHead(file: string, position = 0): Promise<Buffer> {
  const handle = await open(file);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

export function formatOf(head: Buffer): Format | undefined {
  const text = head.toString("latin1");
  return SIGNATURES.find(({ offset, magic }) => text.startsWith(magic, offset))?.format;
}

/** What a file looks like, to finish the sentence "It is …". */
export async function describeContent(file: string): Promise<string> {
  const head = await readHead(file);
  if (head.length === 0) return "empty";
  const format = formatOf(head);
  if (format) return `${format} data`;
  const text = head.toString().trim();
  if (text.startsWith("!<arch>\ndebian-binary")) return "a Debian package";
  if (head.includes(0) || /[^\P{Cc}\s]/u.test(text))
    return `binary data that starts with ${head.toString("hex", 0, 8)}`;
  const kind = /<(!doctype html|html|head|body)\b/i.test(text) ? "an HTML page" : "text";
  return `${kind} that starts with ${JSON.stringify(text.slice(0, 80))}`;
}
