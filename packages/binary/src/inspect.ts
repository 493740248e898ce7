import { readElfSymbols } from "./elf/dynamic-symbols.ts";
import { readElfImage } from "./elf/image.ts";
import { readFatSlices } from "./macho/commands.ts";
import { readMachOImage } from "./macho/image.ts";
import { readMachOSymbols } from "./macho/symbols.ts";
import { readMagic } from "./magic.ts";
import { readPeImage } from "./pe/image.ts";
import { readPeSymbols } from "./pe/symbols.ts";
import { corrupt, isCorruption, type Reader, withReader } from "./reader.ts";
import { remember, withImage } from "./recent-files.ts";
import { readArchive, readThinArchive } from "./static-library.ts";
import type { BinaryImage, FileContent, LinkedSymbol } from "./types.ts";
import { readWasmContent, readWasmSymbols } from "./wasm.ts";

export const SYMBOL_READERS = {
  elf: readElfSymbols,
  macho: readMachOSymbols,
  pe: readPeSymbols,
  wasm: readWasmSymbols,
};

/** Tells what a regular file is by its bytes. Damage is a result, not an exception. */
export function inspectFile(path: string): FileContent {
  try {
    return withReader(path, undefined, (reader) => {
      const content = readContent(reader);
      const [image] = content.type === "binary" ? content.images : [];
      if (image?.extent.size === reader.size) remember(image, reader);
      return content;
    });
  } catch (error) {
    if (isCorruption(error)) return { type: "corrupt", reason: error.message };
    throw error;
  }
}

/** What an image imports and exports. Throws an error for which `isCorruption` holds where the tables are damaged. */
export function readSymbols(path: string, image: BinaryImage): LinkedSymbol[] {
  return withImage(path, image, SYMBOL_READERS[image.format]);
}

function readContent(reader: Reader): FileContent {
  const magic = readMagic(reader);
  switch (magic) {
    case "elf":
      return { type: "binary", images: [readElfImage(reader)] };
    case "macho":
      return { type: "binary", images: [readMachOImage(reader)] };
    case "pe":
      return { type: "binary", images: [readPeImage(reader)] };
    case "wasm":
      return readWasmContent(reader);
    case "fat":
      return readFatFile(reader);
    case "archive":
      return readArchive([reader]);
    case "thin-archive":
      return readThinArchive(reader);
    default:
      return { type: magic };
  }
}

function readFatFile(reader: Reader): FileContent {
  const slices = readFatSlices(reader);
  if (slices.length === 0) throw corrupt("it has no slices");
  return slices.every((slice) => readMagic(slice) === "archive")
    ? readArchive(slices)
    : { type: "binary", images: slices.map(readMachOImage) };
}
