import { openElf, SECTION } from "./elf/headers.ts";
import { openMachO, readFatSlices } from "./macho/commands.ts";
import { readMagic } from "./magic.ts";
import { openPe, readCoffObject } from "./pe/headers.ts";
import { type Reader, SMALL_FILE, withReader } from "./reader.ts";
import { withImage } from "./recent-files.ts";
import { membersOf } from "./static-library.ts";
import type { Extent, FileContent } from "./types.ts";
import { wasmDataOf } from "./wasm.ts";

const CHUNK_BYTES = 1024 * 1024;
const CONTEXT_BYTES = 256;

/** A place where a text occurs, with what lies around it up to the nearest NULs. */
export interface Occurrence {
  before: string;
  /** From the text on. */
  rest: string;
}

/** Finds texts in the data that a binary or static library loads, and so not in debug symbols or load commands. */
export function findStrings(path: string, content: FileContent, texts: readonly string[]): Occurrence[] {
  const read = (reader: Reader): Occurrence[] => [...stringsIn(reader, texts)];
  return content.type === "binary"
    ? content.images.flatMap((image) => withImage(path, image, read))
    : withReader(path, undefined, read);
}

export function* stringsIn(reader: Reader, texts: readonly string[]): Generator<Occurrence> {
  const magic = readMagic(reader);
  if (magic === "fat") for (const slice of readFatSlices(reader)) yield* stringsIn(slice, texts);
  else if (magic === "archive") for (const member of membersOf(reader)) yield* search(member, texts);
  else yield* search(reader, texts);
}

function* search(reader: Reader, texts: readonly string[]): Generator<Occurrence> {
  const whole = reader.size <= SMALL_FILE ? reader.bytes(0, reader.size, "data") : undefined;
  if (whole && !texts.some((text) => whole.includes(text))) return;
  for (const { offset, size } of dataOf(reader)) {
    for (let done = 0; done < size; done += CHUNK_BYTES) {
      const lead = Math.min(done, CONTEXT_BYTES);
      const bytes = reader.bytes(
        offset + done - lead,
        lead + Math.min(size - done, CHUNK_BYTES + CONTEXT_BYTES),
        "data",
      );
      for (const text of texts) {
        for (let at = bytes.indexOf(text, lead); at >= 0 && at < lead + CHUNK_BYTES; at = bytes.indexOf(text, at + 1)) {
          const before = bytes.toString("utf8", Math.max(0, at - CONTEXT_BYTES), at);
          const [rest = ""] = bytes.toString("utf8", at, at + CONTEXT_BYTES).split("\0", 1);
          yield { before: before.slice(before.lastIndexOf("\0") + 1), rest };
        }
      }
    }
  }
}

function dataOf(reader: Reader): Extent[] {
  switch (readMagic(reader)) {
    case "elf":
      return openElf(reader).sections.filter(
        ({ type, loaded, executable }) => type === SECTION.progbits && loaded && !executable,
      );
    case "macho":
      return openMachO(reader)
        .segments.flatMap(({ sections }) => sections)
        .filter(({ offset, executable, debugging }) => offset > 0 && !executable && !debugging);
    case "wasm":
      return wasmDataOf(reader);
    default: {
      const sections = readMagic(reader) === "pe" ? openPe(reader).sections : (readCoffObject(reader)?.sections ?? []);
      return sections.filter(({ offset, loaded, executable }) => offset > 0 && loaded && !executable);
    }
  }
}
