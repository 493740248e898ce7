import { findStrings, isCorruption, type Occurrence } from "@crossbake/binary";
import type { Entry } from "./tree.ts";

/** What the checks look for. A file is read once for all of them. */
const TEXTS = ["/workspace/", "/sys-root/usr/local", "version https://"];

const found = new WeakMap<Entry, Occurrence[]>();

/** Where those texts occur in the data of a binary or a static library. */
export function compiledStrings(entry: Entry): Occurrence[] {
  if (entry.content.type !== "binary" && entry.content.type !== "archive") return [];
  const occurrences = found.get(entry) ?? read(entry);
  found.set(entry, occurrences);
  return occurrences;
}

function read({ onDisk, content }: Entry): Occurrence[] {
  try {
    return findStrings(onDisk, content, TEXTS);
  } catch (error) {
    if (isCorruption(error)) return [];
    throw error;
  }
}
