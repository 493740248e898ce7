import { mkdir, readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { unpackArchive } from "@crossbake/archive";
import { download, offlineError, type Store } from "@crossbake/store";
import { channelAddress, type LockedCondaPackage } from "./client.ts";

export type CondaFile = Pick<LockedCondaPackage, "conda" | "size" | "sha256">;

/** The stored path of a locked package. No index is read: the hash vouches for the file. */
export async function fetchCondaFile(store: Store, { conda, size, sha256 }: CondaFile): Promise<string> {
  const stored = await store.findFile(sha256);
  if (stored !== undefined) return stored;
  const label = basename(conda);
  if (store.offline) throw offlineError(label);
  const path = conda.split("/").map(encodeURIComponent).join("/");
  return download(store, { label, urls: [`${await channelAddress()}/${path}`], size, sha256 });
}

/** Unpacks a package's files, and its `info` folder, over any that are there. Placeholders for the prefix stay. */
export async function unpackCondaFile(store: Store, file: CondaFile, folder: string): Promise<void> {
  const path = await fetchCondaFile(store, file);
  const options = { label: basename(file.conda), overwrite: true };
  await mkdir(folder, { recursive: true });
  if (!file.conda.endsWith(".conda")) return unpackArchive(path, folder, options);
  // The newer format is a zip of two tars.
  await store.withTemporaryFolder("conda", async (parts) => {
    await unpackArchive(path, parts, options);
    for (const name of await readdir(parts)) {
      if (name.endsWith(".tar.zst")) await unpackArchive(join(parts, name), folder, options);
    }
  });
}
