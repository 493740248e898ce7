import { resolve } from "node:path";
import { Header } from "tar/header";
import { Pax } from "tar/pax";
import { ByteReader } from "./byte-reader.ts";
import { outputOf } from "./program-output.ts";
import { FIXED_TIME } from "./tree-writer.ts";

const BLOCK = 512;
const LONGEST_LINK = 4096;
const LONGEST_LISTING = 256 * 1024 ** 2;
/** No wildcards in the file's name, no other format, and a password so that none is asked for. */
const SWITCHES = ["-spd", "-t7z", "-p-", "-sccUTF-8"];

type Fields = Partial<Record<string, string>>;

/** A 7z archive as the bytes of a tar. 7-Zip lists the files, and then writes their contents one after the other. */
export async function* sevenZipAsTar(command: readonly string[], file: string): AsyncGenerator<Uint8Array, void> {
  const run = (...words: string[]): AsyncGenerator<Buffer, void> =>
    outputOf([...command, ...words, ...SWITCHES, "--", resolve(file)]);
  const listing = await listingOf(run("l", "-slt", "-ba"));
  if (listing.some((fields) => fields.Encrypted === "+")) throw new Error("it is encrypted");
  const output = run("x", "-so");
  const contents = new ByteReader(output);
  try {
    for (const { Path: path, Size, Modified = "", Attributes = "" } of listing) {
      // Windows' flags come first, and then a mode if the archive was made on Unix.
      const [, kind, execute] = /([-a-z])[-r][-w]([-xsS])[-rwxsStT]{6}$/.exec(Attributes) ?? [];
      const type = /^[A-Z]*D/.test(Attributes) ? "Directory" : kind === "l" ? "SymbolicLink" : "File";
      const stored = Number(Size);
      if (!path || !Number.isSafeInteger(stored) || (type === "SymbolicLink" && stored > LONGEST_LINK)) {
        throw new Error("an entry has no name, or an impossible size");
      }
      const linkpath = type === "SymbolicLink" ? (await contents.read(stored)).toString() : undefined;
      const size = type === "File" ? stored : 0;
      const mtime = new Date(Date.parse(`${Modified.slice(0, 19).replace(" ", "T")}Z`) || FIXED_TIME * 1000);
      const header = new Header({
        path: "-",
        type,
        size,
        mtime,
        mode: execute === "x" || execute === "s" ? 0o755 : 0o644,
      });
      const block = Buffer.alloc(BLOCK);
      header.encode(block);
      yield* [new Pax({ path, linkpath }).encode(), block];
      yield* contents.stream(size);
      yield Buffer.alloc((BLOCK - (size % BLOCK)) % BLOCK);
    }
    if (!(await contents.atEnd())) throw new Error("it holds more than it lists");
    yield Buffer.alloc(2 * BLOCK);
  } finally {
    await output.return();
  }
}

async function listingOf(output: AsyncIterable<Buffer>): Promise<Fields[]> {
  const chunks: Buffer[] = [];
  let room = LONGEST_LISTING;
  for await (const chunk of output) {
    room -= chunk.length;
    if (room < 0) throw new Error("it lists too many files");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks)
    .toString()
    .split(/\r?\n\r?\n/)
    .filter((entry) => entry.trim())
    .map((entry) => Object.fromEntries([...entry.matchAll(/^(\w+) = (.*)$/gm)].map(([, key, value]) => [key, value])));
}
