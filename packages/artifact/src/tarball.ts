import { constants, lstat, mkdir, mkdtemp, open, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { chunksOf, folderEntries, readTarEntries, treeHash, treeHashOfEntries } from "@crossbake/archive";
import { CrossbakeError, removeTree, replaceAtomically, sha256OfFile, unlessMissing } from "@crossbake/core";
import { gzip } from "./gzip.ts";
import { tarBytes } from "./tar-writer.ts";

export interface PackedTarball {
  sha256: string;
  size: number;
  treeHash: string;
}

/**
 * Packs a folder's contents into a `.tar.gz` that depends only on their names, bytes and execute bits.
 * No link is followed, and a hard link becomes a copy. `outFile` appears once it has been read back whole.
 */
export async function packTarball(folder: string, outFile: string): Promise<PackedTarball> {
  if (!(await unlessMissing(lstat(folder)))?.isDirectory()) {
    throw new CrossbakeError("bad-prefix", `${folder} cannot be packed: it is missing, or is not a real folder.`, {
      hint: "A script must install into $prefix, and not remove or replace it.",
    });
  }
  await mkdir(dirname(outFile), { recursive: true });
  const packed = { sha256: "", size: 0, treeHash: "" };
  await replaceAtomically(outFile, async (temporary) => {
    await writeDurably(temporary, gzip(tarBytes(folderEntries(folder))));
    packed.treeHash = await treeHashOfEntries(readTarEntries(temporary), outFile);
    if (packed.treeHash !== (await treeHash(folder))) {
      throw new CrossbakeError("bad-tarball", `${basename(outFile)}, read back, differs from ${folder}.`, {
        hint: "Something changed the folder while it was being packed. Run the build again.",
      });
    }
    packed.sha256 = await sha256OfFile(temporary);
    packed.size = (await stat(temporary)).size;
  });
  return packed;
}

/** Packs log files as `logs/<name>/<key>.gz`. Each value of `logs` is the path of a file. */
export async function packLogs(name: string, logs: Record<string, string>, outFile: string): Promise<PackedTarball> {
  await mkdir(dirname(outFile), { recursive: true });
  const staging = await mkdtemp(join(dirname(outFile), ".logs-"));
  try {
    await mkdir(join(staging, "logs", name), { recursive: true });
    for (const [key, file] of Object.entries(logs)) {
      const content = chunksOf({ file, start: 0, length: (await lstat(file)).size }, constants.O_NOFOLLOW);
      await writeFile(join(staging, "logs", name, `${key}.gz`), gzip(content));
    }
    return await packTarball(staging, outFile);
  } finally {
    await removeTree(staging);
  }
}

export async function writeDurably(path: string, content: AsyncIterable<Uint8Array> | string): Promise<void> {
  const file = await open(path, "wx");
  try {
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}
