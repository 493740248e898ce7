import { readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { CrossbakeError, hasErrorCode, unlessMissing } from "@crossbake/core";
import { displayUrl, fetchToFile, offlineError, type Store } from "@crossbake/store";
import { isRemote, pathOf } from "./manifest.ts";
import { packageKey } from "./names.ts";

const listings = new WeakMap<Store, Map<string, Promise<string[] | undefined>>>();

/** The indexes of published packages. Each is an output folder, its URL, or one manifest. */
export function readIndexSetting(): string[] {
  const entries = process.env.CROSSBAKE_INDEX?.split(/[,\n]|\s+(?=https?:|file:|\.{0,2}\/)/) ?? [];
  return entries.map((entry) => entry.trim()).filter(Boolean);
}

/** Where an index keeps the manifests of a package. Letter case and a `_jll` suffix do not matter. */
export async function manifestsInIndex(
  store: Store,
  index: string,
  name: string,
  { mayBeAbsent = false } = {},
): Promise<string[]> {
  if (index.endsWith(".json")) return [isRemote(index) ? index : resolve(pathOf(index))];
  const known = listings.get(store) ?? new Map<string, Promise<string[] | undefined>>();
  const listing = known.get(index) ?? list(store, index);
  listings.set(store, known.set(index, listing));
  const files = await listing;
  if (!files && !mayBeAbsent) {
    throw new CrossbakeError("bad-index", `There is no index at ${displayUrl(index)}.`, {
      hint: "CROSSBAKE_INDEX lists output folders, or the URLs at which they are served with their SHA256SUMS.",
      kind: "usage",
    });
  }
  const start = `${packageKey(name)}.v`;
  return (files ?? [])
    .filter(
      (file) => file.toLowerCase().startsWith(start) && /^\d[^/]*(?<!\.cdx)\.json$/.test(file.slice(start.length)),
    )
    .map((file) => (isRemote(index) ? urlIn(index, file) : resolve(pathOf(index), file)));
}

/** A static server lists no folder, but an output folder's SHA256SUMS names all its files. */
async function list(store: Store, index: string): Promise<string[] | undefined> {
  if (!isRemote(index)) return unlessMissing(readdir(pathOf(index)));
  if (store.offline) throw offlineError(displayUrl(index));
  return store.withTemporaryFolder("index", async (folder) => {
    try {
      await fetchToFile(urlIn(index, "SHA256SUMS"), join(folder, "sums"), () => {});
    } catch (error) {
      if (hasErrorCode(error, "not-found")) return undefined;
      throw error;
    }
    const lines = (await readFile(join(folder, "sums"), "utf8")).matchAll(/^[0-9a-f]{64} [ *](.+?)\r?$/gim);
    return [...lines].map(([, file = ""]) => file);
  });
}

function urlIn(index: string, file: string): string {
  return `${index.replace(/\/+$/, "")}/${encodeURIComponent(file)}`;
}
