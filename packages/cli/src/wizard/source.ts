import { stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { CrossbakeError, reportTask, runProgram, sha256OfFile, unlessMissing } from "@crossbake/core";
import { resolveDebianSource } from "@crossbake/debian";
import type { SourceInput } from "@crossbake/recipe";
import { displayUrl, fetchToFile, resolveNpmPackage, type Store } from "@crossbake/store";

/** A source with its hash, from a URL, `apt:<package>`, `npm:<package>`, a git repository, an archive's path or a folder. */
export async function pinSource(store: Store, given: string): Promise<SourceInput> {
  const url = given.trim();
  if (url.startsWith("apt:"))
    return { type: "archive", url, sha256: (await resolveDebianSource(store, url.slice(4))).sha256 };
  if (url.startsWith("npm:")) {
    const { name, version, sha256 } = await resolveNpmPackage(store, url.slice(4));
    return { type: "archive", url: `npm:${name}@${version}`, sha256 };
  }
  if (/^(git|ssh):|^\w[\w.-]*@|^https?:.*\.git\/?$/.test(url)) return { type: "git", url, commit: await headOf(url) };
  if (/^(https?|ftp):/.test(url)) {
    return store.withTemporaryFolder("download", async (folder) => {
      const file = join(folder, "source");
      await reportTask(store.emit, `Downloading ${displayUrl(url)}`, (progress) => fetchToFile(url, file, progress));
      const sha256 = await sha256OfFile(file);
      await store.addFile(file, sha256);
      return { type: "archive", url, sha256 };
    });
  }
  const path = url.startsWith("file:") ? fileURLToPath(url) : resolve(url);
  const status = await unlessMissing(stat(path));
  if (status?.isDirectory()) return { type: "directory", path, ignore: "git" };
  if (status?.isFile()) return { type: "archive", url: path, sha256: await sha256OfFile(path) };
  throw new CrossbakeError("not-found", `There is no file or folder at ${path}.`, {
    hint: "Give an archive's URL or path, a git repository, a folder, apt:<source package> or npm:<package>.",
    kind: "usage",
  });
}

async function headOf(url: string): Promise<string> {
  const { stdout, stderr } = await runProgram(["git", "ls-remote", "--", url, "HEAD"], {
    env: { ...process.env, GIT_TERMINAL_PROMPT: "0" },
  });
  const commit = /^[0-9a-f]{40,64}/.exec(stdout)?.[0];
  if (commit) return commit;
  throw new CrossbakeError("git-failed", `${displayUrl(url)} has no HEAD: ${displayUrl(stderr.trim())}`, {
    hint: "Check the address.",
  });
}
