import { basename } from "node:path";
import { CrossbakeError, reportTask } from "@crossbake/core";
import { offlineError, type Store } from "@crossbake/store";
import { archiveFor, snapshotOf } from "./archive.ts";
import type { Mirror } from "./mirror.ts";
import { type PoolFile, storeFiles } from "./transport.ts";

/** Keeps apt's command line short. */
const FILES_PER_CALL = 200;

export async function missingOf(store: Store, files: readonly PoolFile[]): Promise<PoolFile[]> {
  const missing = new Map<string, PoolFile>();
  for (const file of files) if (!(await store.findFile(file.sha256))) missing.set(file.sha256, file);
  return [...missing.values()];
}

/**
 * Brings files into the store, from the mirror or else from an archive of superseded files. The hashes vouch for them.
 * The code `pin-rotted` means that every address of the mirror answered, and said that it has no such file.
 */
export async function fetchFrom(store: Store, mirror: Mirror, files: readonly PoolFile[]): Promise<void> {
  let missing = await missingOf(store, files);
  if (missing.length === 0) return;
  const addresses = mirror.addresses.filter((address) => !store.offline || address.startsWith("file:"));
  if (addresses.length === 0) throw offlineError(summaryOf(missing));
  const total = sizeOf(missing);
  await reportTask(store.emit, `Downloading ${summaryOf(missing)} from Debian`, async (progress) => {
    const tryAt = async (address: string, wanted: readonly PoolFile[]): Promise<CrossbakeError[]> => {
      const failures: CrossbakeError[] = [];
      for (const untried = [...wanted]; untried.length > 0; missing = await missingOf(store, missing)) {
        const done = total - sizeOf(missing);
        const batch = untried.splice(0, FILES_PER_CALL);
        failures.push(...(await storeFiles(store, address, batch, (bytes) => progress(done + bytes, total))));
      }
      return failures.filter(({ code }) => code !== "not-found");
    };
    const failures: CrossbakeError[] = [];
    for (const address of addresses) failures.push(...(await tryAt(address, missing)));
    if (missing.length > 0 && failures[0]) throw failures[0];
    const archive = missing.length > 0 && !store.offline ? await archiveFor(store, mirror) : undefined;
    for (const seen of new Set(archive === undefined ? [] : missing.map((file) => file.seen))) {
      const snapshot = snapshotOf(archive ?? "", seen);
      // An archive that is down is no reason to stop, since the pins can be renewed.
      if (snapshot)
        await tryAt(
          snapshot,
          missing.filter((file) => file.seen === seen),
        );
    }
    if (missing.length > 0) throw rotted(missing);
    progress(total, total);
  });
}

function rotted(files: readonly PoolFile[]): CrossbakeError {
  return new CrossbakeError("pin-rotted", `No Debian mirror has ${summaryOf(files)} any longer.`, {
    hint: "Debian deletes superseded files. Renew the lock, or set CROSSBAKE_DEBIAN_ARCHIVE to an archive of them.",
    kind: "host",
  });
}

export function summaryOf([first, ...others]: readonly PoolFile[]): string {
  return basename(first?.filename ?? "") + (others.length > 0 ? ` and ${others.length} more` : "");
}

function sizeOf(files: readonly PoolFile[]): number {
  return files.reduce((sum, file) => sum + file.size, 0);
}
