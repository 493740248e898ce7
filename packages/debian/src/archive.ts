import { CrossbakeError } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { recall, remember } from "./memory.ts";
import { addressesIn, type Mirror } from "./mirror.ts";

const TIME = /\/(\d{8}T\d{6}Z)\/*$/;
/** The archive copies Debian four times a day, and answers for any time with its last copy before that. */
const COPY_DELAY_MS = 24 * 3600 * 1000;

const asked = new WeakMap<Store, Promise<string | undefined>>();

/** An archive of superseded files, if anything knows one. Who has chosen a mirror is sent nowhere else unasked. */
export async function archiveFor(store: Store, { archive, origin }: Mirror): Promise<string | undefined> {
  const [setting] = addressesIn(process.env.CROSSBAKE_DEBIAN_ARCHIVE, "CROSSBAKE_DEBIAN_ARCHIVE");
  if (setting !== undefined || origin === "setting") return setting;
  const known = archive ?? (await recall<string>(store, "archive"));
  if (known !== undefined) return known;
  if (!asked.has(store)) asked.set(store, archiveOfImage(store));
  return asked.get(store);
}

/** The snapshot that has a file which Debian's index listed at `seen`. Without that, the one that the address names. */
export function snapshotOf(archive: string, seen: string | undefined): string | undefined {
  const time = seen ?? TIME.exec(archive)?.[1];
  return time && `${archive.replace(TIME, "").replace(/\/+$/, "")}/${time}`;
}

/** The time of a snapshot that holds all files of the index with this date. */
export function snapshotTime(indexDate: string): string {
  return new Date(Date.parse(indexDate) + COPY_DELAY_MS).toISOString().replace(/[-:]|\.\d+/g, "");
}

async function archiveOfImage(store: Store): Promise<string | undefined> {
  try {
    const archive = (await (await import("./image.ts")).imageMirrors(store))[0]?.archive;
    if (archive !== undefined) await remember(store, "archive", archive);
    return archive;
  } catch (error) {
    // A renewal can do without.
    if (error instanceof CrossbakeError && error.kind !== "usage") return undefined;
    throw error;
  }
}
