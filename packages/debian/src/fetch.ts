import { download, offlineError, type Store } from "@crossbake/store";
import { findMirror, mirrorSetting } from "./discovery.ts";
import { fetchFrom, missingOf, summaryOf } from "./pool.ts";
import type { PoolFile } from "./transport.ts";

/** The stored paths of files of Debian's, in order. Throws `pin-rotted` for one that Debian has deleted. */
export async function fetchDebs(store: Store, files: readonly PoolFile[]): Promise<string[]> {
  const missing = await missingOf(store, files);
  if (missing.length > 0) {
    if (store.offline && !mirrorSetting()) throw offlineError(summaryOf(missing));
    const mirror = await findMirror(store);
    await store.withLock("Debian downloads", () => fetchFrom(store, mirror, missing));
  }
  return Promise.all(files.map(({ filename, sha256 }) => download(store, { label: filename, urls: [], sha256 })));
}
