import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { type ArchiveEntry, readTarEntries, unpackArchive } from "@crossbake/archive";
import { removeTree } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { type CondaFile, fetchCondaFile } from "./files.ts";

/** A package's entries, with none written to disk. `part` chooses one of the newer format's two tars. */
export async function* condaEntries(store: Store, file: CondaFile, part = "pkg"): AsyncGenerator<ArchiveEntry> {
  const path = await fetchCondaFile(store, file);
  if (!file.conda.endsWith(".conda")) return yield* readTarEntries(path);
  const parts = await store.temporaryFolder("conda");
  try {
    await unpackArchive(path, parts, { label: basename(file.conda) });
    for (const name of await readdir(parts)) if (name.startsWith(`${part}-`)) yield* readTarEntries(join(parts, name));
  } finally {
    await removeTree(parts);
  }
}

/** The paths that stand in a package's files for the prefix. */
export async function placeholdersOf(store: Store, file: CondaFile): Promise<string[]> {
  for await (const { path, content } of condaEntries(store, file, "info")) {
    if (path !== "info/paths.json") continue;
    const { paths }: { paths: { prefix_placeholder?: string }[] } = JSON.parse(await text(content));
    return [...new Set(paths.flatMap((listed) => listed.prefix_placeholder ?? []))];
  }
  return [];
}
