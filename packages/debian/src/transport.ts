import { existsSync } from "node:fs";
import { copyFile, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import { displayUrl, fetchToFile, type Progress, type Store } from "@crossbake/store";
import pLimit from "p-limit";
import { downloadWithApt, goesThroughApt } from "./apt.ts";
import { urlBelow } from "./mirror.ts";

const PARALLEL_DOWNLOADS = 4;
const PROGRESS_INTERVAL_MS = 250;
const APT_RETRIES = 3;

export interface PoolFile {
  /** The path below the mirror's address. */
  filename: string;
  size: number;
  sha256: string;
  /** When Debian had it, as an archive of superseded files spells a time. */
  seen?: string;
}

/** Stores what it can of `files`, and says why not, unless the server lacks them. `report` takes the bytes so far. */
type Transport = (
  store: Store,
  address: string,
  files: readonly PoolFile[],
  report: (bytes: number) => void,
) => Promise<CrossbakeError[]>;

export const storeFiles: Transport = (store, address, files, report) =>
  (goesThroughApt(address) ? throughApt : directly)(store, address, files, report);

/** Puts a file whose hash is not known into `folder`, and returns its path. */
export async function fetchUnhashed(address: string, filename: string, folder: string): Promise<string> {
  const [url, name] = [urlBelow(address, filename), basename(filename)];
  const path = join(folder, name);
  if (goesThroughApt(address)) {
    const { failure } = await downloadWithApt(folder, [{ url, name }], 1);
    if (!existsSync(path)) throw failure;
  } else if (url.startsWith("file:")) await copyFile(fileURLToPath(url), path);
  else await fetchToFile(url, path, () => {});
  return path;
}

const throughApt: Transport = (store, address, files, report) =>
  store.withTemporaryFolder("apt", async (folder) => {
    const pathOf = (file: PoolFile): string => join(folder, file.sha256);
    const arrived = async (file: PoolFile): Promise<number> =>
      (await stat(pathOf(file)).catch(() => undefined))?.size ?? 0;
    let running = true;
    const timer = setInterval(async () => {
      const sizes = await Promise.all(files.map(arrived));
      if (running) report(sizes.reduce((sum, size) => sum + size, 0));
    }, PROGRESS_INTERVAL_MS);
    const downloads = files.map(({ filename, sha256 }) => ({ url: urlBelow(address, filename), name: sha256, sha256 }));
    const { absent, failure } = await downloadWithApt(folder, downloads, APT_RETRIES).finally(() => {
      running = false;
      clearInterval(timer);
    });
    let lost = 0;
    for (const file of files) {
      if ((await unlessMissing(stat(pathOf(file))))?.size !== file.size) lost++;
      else await store.addFile(pathOf(file), file.sha256, file.filename);
    }
    return lost <= absent ? [] : [failure];
  });

const directly: Transport = async (store, address, files, report) => {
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
      await storeFile(store, urlBelow(address, filename), sha256, progress);
    } catch (error) {
      if (!(error instanceof CrossbakeError)) throw error;
      failures.push(error);
    }
  });
  return failures;
};

/** Not through `download`, whose lock for this hash a source that names Debian as its origin holds already. */
async function storeFile(store: Store, url: string, sha256: string, progress: Progress): Promise<void> {
  if (url.startsWith("file:")) return void (await unlessMissing(store.addFile(fileURLToPath(url), sha256)));
  await store.withTemporaryFolder("download", async (folder) => {
    await fetchToFile(url, join(folder, sha256), progress, { emit: store.emit });
    await store.addFile(join(folder, sha256), sha256, displayUrl(url));
  });
}
