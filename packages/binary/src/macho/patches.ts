import { withReader } from "../reader.ts";
import type { MachOImage } from "../types.ts";
import { COMMAND, openMachO } from "./commands.ts";

/** Bytes to write over a file's. */
export interface Patch {
  offset: number;
  bytes: Buffer;
}

const SIGNATURE_COMMAND_SIZE = 16;
const LOAD_COMMAND_HEAD = 24;

/**
 * Adds the load commands that LLVM's tools cannot: libraries to load, and an empty signature, which they then fill in.
 * Undefined where the header has no room for them.
 */
export function loadCommandsPatch(
  path: string,
  image: MachOImage,
  { libraries, signature }: { libraries: readonly string[]; signature: boolean },
): Patch | undefined {
  return withReader(path, image.extent, (reader) => {
    const file = openMachO(reader);
    const commands = libraries.map(loadCommand);
    if (signature)
      commands.push(wordsOf(SIGNATURE_COMMAND_SIZE, COMMAND.signature, SIGNATURE_COMMAND_SIZE, reader.size));
    const bytes = Buffer.concat([reader.bytes(0, file.commandsEnd, "load commands"), ...commands]);
    const sections = file.segments.flatMap((segment) => segment.sections);
    if (file.bigEndian || sections.some(({ offset }) => offset > 0 && offset < bytes.length)) return undefined;
    bytes.writeUInt32LE(file.commands.length + commands.length, 16);
    bytes.writeUInt32LE(file.fields.u32(20) + bytes.length - file.commandsEnd, 20);
    return { offset: image.extent.offset, bytes };
  });
}

export function emptySignaturePatch(path: string, image: MachOImage): Patch | undefined {
  return loadCommandsPatch(path, image, { libraries: [], signature: true });
}

/** Its versions are 0, which any release of the library satisfies. */
function loadCommand(name: string): Buffer {
  const size = 8 * Math.ceil((LOAD_COMMAND_HEAD + Buffer.byteLength(name) + 1) / 8);
  const command = wordsOf(size, COMMAND.load, size, LOAD_COMMAND_HEAD);
  command.write(name, LOAD_COMMAND_HEAD);
  return command;
}

function wordsOf(size: number, ...words: number[]): Buffer {
  const bytes = Buffer.alloc(size);
  for (const [index, word] of words.entries()) bytes.writeUInt32LE(word, 4 * index);
  return bytes;
}
