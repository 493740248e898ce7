import { CrossbakeError, hasErrorCode } from "@crossbake/core";
import { displayUrl, type Store } from "@crossbake/store";

/** How an address that has died fails. A parked domain answers with a page of its own. */
const DEAD = ["not-found", "download-failed", "hash-mismatch"];

/** The stored path of Debian's copy of a source whose addresses have all failed. Throws `failure` if there is none. */
export async function debiansCopy(
  store: Store,
  { url, sha256 }: { url: string; sha256: string },
  failure: unknown,
): Promise<string> {
  if (store.offline || !/^(https?|ftp):/i.test(url) || !hasErrorCode(failure, ...DEAD)) throw failure;
  const { fetchSourceByHash } = await import("@crossbake/debian");
  const copy = await fetchSourceByHash(store, sha256).catch((error: unknown) => {
    if (!(error instanceof CrossbakeError)) throw error;
  });
  if (!copy) throw failure;
  store.emit({
    type: "warning",
    message: `${displayUrl(url)} did not give its file. Debian's ${copy.name} has the same SHA-256, and is used.`,
    hint: "Give the source an address that works, or a mirror.",
  });
  return copy.path;
}
