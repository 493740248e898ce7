import { createReadStream } from "node:fs";
import { lstat, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import { displayUrl, download, type Store } from "@crossbake/store";
import { git } from "./git.ts";
import { isLocal } from "./git-address.ts";
import { type LfsObject, lfsFetcher, lfsSetting } from "./lfs-server.ts";

const LONGEST_POINTER = 1024;
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\noid sha256:([0-9a-f]{64})\r?\nsize (\d+)\s*$/;
/** What Git LFS's own client asks for at once. */
const BATCH_SIZE = 100;

interface Pointer extends LfsObject {
  path: string;
}

/**
 * Puts the files of Git LFS in the place of a checkout's pointers. One that cannot be had stays a pointer, with a
 * warning: most builds use none of them, and the audit refuses a pointer that is shipped.
 */
export async function resolvePointers(store: Store, url: string, folder: string): Promise<void> {
  const gitDir = join(folder, ".git");
  const pointers = await pointersIn(folder, gitDir);
  const resolved: string[] = [];
  const failures: CrossbakeError[] = [];
  for (let start = 0; start < pointers.length; start += BATCH_SIZE) {
    const batch = pointers.slice(start, start + BATCH_SIZE);
    const fetch = lfsFetcher(
      store,
      { url, gitDir },
      batch.map(({ oid, size }) => ({ oid, size })),
    );
    for (const { path, oid } of batch) {
      try {
        const urls = [...localPlaces(url, oid), () => fetch(oid, path)];
        const file = await download(store, { label: JSON.stringify(path), urls, sha256: oid, shared: true });
        await writeFile(join(folder, path), createReadStream(file));
        resolved.push(path);
      } catch (error) {
        if (!(error instanceof CrossbakeError)) throw error;
        failures.push(error);
      }
    }
  }
  // Without the filter, git would call these files changed, and a script's `git describe --dirty` would say so.
  const words = ["-C", folder, "--work-tree=.", "update-index", "--assume-unchanged", "-z", "--stdin"];
  if (resolved.length > 0) await git(gitDir, words, resolved.join("\0"));
  const [first] = failures;
  if (!first) return;
  // The query of a download's address is a signature.
  const cause = first.message.replace(/(?<=:\/\/\S*)\?\S+/g, "");
  store.emit({
    type: "warning",
    message: `${displayUrl(url)} is left with ${failures.length} Git LFS pointers for files. ${cause}`,
    hint: "If the build needs none of them, give the source lfs: false.",
  });
}

async function pointersIn(folder: string, gitDir: string): Promise<Pointer[]> {
  const listing = await git(gitDir, ["-C", folder, "--work-tree=.", "ls-files", "-z", "--", ":(attr:filter=lfs)"]);
  if (listing === "") return [];
  const unwanted = (await lfsSetting(gitDir, "fetchexclude")).split(",").map((pattern) => pattern.trim());
  const excluded = (await import("ignore")).default({ ignorecase: false, allowRelativePaths: true }).add(unwanted);
  const pointers: Pointer[] = [];
  for (const path of listing.split("\0").filter((path) => path && !excluded.ignores(path))) {
    const status = await unlessMissing(lstat(join(folder, path)));
    if (!status?.isFile() || status.size > LONGEST_POINTER) continue;
    const [, oid, size] = POINTER.exec(await readFile(join(folder, path), "latin1")) ?? [];
    if (oid) pointers.push({ path, oid, size: Number(size) });
  }
  return pointers;
}

/** Where a repository of this machine keeps an object, with a working tree or bare. */
function localPlaces(url: string, oid: string): string[] {
  if (!isLocal(url)) return [];
  const root = /^file:/i.test(url) ? fileURLToPath(url) : url;
  return [".git", ""].map((gitDir) => join(root, gitDir, "lfs/objects", oid.slice(0, 2), oid.slice(2, 4), oid));
}
