import { stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { CrossbakeError, reportTask, unlessMissing } from "@crossbake/core";
import { download, offlineError, type Store } from "@crossbake/store";
import { APT_HELPER, complaintOf, hostHasApt, withApt } from "./apt.ts";
import { debianMirrors, poolUrl } from "./mirror.ts";

const PARALLEL_DOWNLOADS = 4;
const PROGRESS_INTERVAL_MS = 250;
/** Keeps apt's command line, which passes through a shell as one word, under the kernel's 128 KiB. */
const FILES_PER_CALL = 200;

export interface PoolFile {
  /** The path below the mirror's address, starting with `pool/`. */
  filename: string;
  size: number;
  sha256: string;
}

/** Stores what it can of `files`, and says why not for each of the others. `report` takes the bytes so far. */
type Transport = (
  store: Store,
  mirror: string,
  files: readonly PoolFile[],
  report: (bytes: number) => void,
) => Promise<CrossbakeError[]>;

/**
 * The stored paths of locked files, in order. No index is read: the hashes vouch for the files.
 * The code `pin-rotted` means that every mirror answered, and said that it has no such file.
 */
export async function fetchDebs(store: Store, files: readonly PoolFile[]): Promise<string[]> {
  if ((await missingOf(store, files)).length > 0) {
    await store.withLock("Debian downloads", async () => fetchMissing(store, await missingOf(store, files)));
  }
  return Promise.all(files.map(({ filename, sha256 }) => download(store, { label: filename, urls: [], sha256 })));
}

async function missingOf(store: Store, files: readonly PoolFile[]): Promise<PoolFile[]> {
  const missing = new Map<string, PoolFile>();
  for (const file of files) if (!(await store.findFile(file.sha256))) missing.set(file.sha256, file);
  return [...missing.values()];
}

async function fetchMissing(store: Store, wanted: PoolFile[]): Promise<void> {
  if (wanted.length === 0) return;
  const mirrors = (await debianMirrors()).filter((mirror) => !store.offline || mirror.startsWith("file:"));
  if (mirrors.length === 0) throw offlineError(summaryOf(wanted));
  await reportTask(store.emit, `Downloading ${summaryOf(wanted)} from Debian`, async (progress) => {
    const total = sizeOf(wanted);
    const failures: CrossbakeError[] = [];
    let missing = wanted;
    for (const mirror of mirrors) {
      const transport = hostHasApt() && !mirror.startsWith("file:") ? throughApt : directly;
      const untried = [...missing];
      while (untried.length > 0) {
        const done = total - sizeOf(missing);
        const batch = untried.splice(0, FILES_PER_CALL);
        failures.push(...(await transport(store, mirror, batch, (bytes) => progress(done + bytes, total))));
        missing = await missingOf(store, missing);
      }
    }
    if (missing.length > 0) throw failures.find((failure) => failure.code !== "not-found") ?? rotted(missing);
    progress(total, total);
  });
}

const throughApt: Transport = (store, mirror, files, report) =>
  withApt(store, {}, async (apt) => {
    const pathOf = (file: PoolFile): string => join(apt.folder, file.sha256);
    const arrived = async (file: PoolFile): Promise<number> =>
      (await stat(pathOf(file)).catch(() => undefined))?.size ?? 0;
    let running = true;
    const timer = setInterval(async () => {
      const sizes = await Promise.all(files.map(arrived));
      if (running) report(sizes.reduce((sum, size) => sum + size, 0));
    }, PROGRESS_INTERVAL_MS);
    const triples = files.flatMap((file) => [poolUrl(mirror, file.filename), file.sha256, `SHA256:${file.sha256}`]);
    const { stderr } = await apt.run([APT_HELPER, "download-file", ...triples]).finally(() => {
      running = false;
      clearInterval(timer);
    });
    let lost = 0;
    for (const file of files) {
      if ((await unlessMissing(stat(pathOf(file))))?.size !== file.size) lost++;
      else await store.addFile(pathOf(file), file.sha256, file.filename);
    }
    const gone = stderr.match(/^E: Failed to fetch \S+\s+(404|410)\b/gm)?.length ?? 0;
    if (lost <= gone) return [];
    return [
      new CrossbakeError("download-failed", `Debian's files could not be fetched:\n${complaintOf(stderr)}`, {
        hint: "Check the network, or set CROSSBAKE_DEBIAN_MIRROR to another mirror.",
        kind: "host",
      }),
    ];
  });

const directly: Transport = async (store, mirror, files, report) => {
  const { default: pLimit } = await import("p-limit");
  const failures: CrossbakeError[] = [];
  let total = 0;
  await pLimit(PARALLEL_DOWNLOADS).map(files, async ({ filename, sha256 }) => {
    // A mirror that is down would otherwise be retried for every file.
    if (failures.some((failure) => failure.code === "download-failed")) return;
    let counted = 0;
    const progress = (bytes: number): void => {
      total += bytes - counted;
      counted = bytes;
      report(total);
    };
    try {
      await download(store, { label: basename(filename), urls: [poolUrl(mirror, filename)], sha256, progress });
    } catch (error) {
      if (!(error instanceof CrossbakeError)) throw error;
      failures.push(error);
    }
  });
  return failures;
};

function rotted(files: readonly PoolFile[]): CrossbakeError {
  return new CrossbakeError("pin-rotted", `No Debian mirror has ${summaryOf(files)} any longer.`, {
    hint: "Debian deletes superseded files. Renew the lock, or add a snapshot of the archive to CROSSBAKE_DEBIAN_MIRROR.",
    kind: "host",
  });
}

function summaryOf([first, ...others]: readonly PoolFile[]): string {
  return basename(first?.filename ?? "") + (others.length > 0 ? ` and ${others.length} more` : "");
}

function sizeOf(files: readonly PoolFile[]): number {
  return files.reduce((sum, file) => sum + file.size, 0);
}
