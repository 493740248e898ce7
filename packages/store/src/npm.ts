import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, reportTask, runProgram } from "@crossbake/core";
import { download, type Origin, offlineError } from "./download.ts";
import type { Store } from "./store.ts";
import { displayUrl } from "./transfer.ts";

export interface LockedNpmTarball {
  name: string;
  version: string;
  sha256: string;
}

export function fetchNpmTarball(store: Store, locked: LockedNpmTarball): Promise<string> {
  return download(store, { label: locked.name, urls: [npmOrigin(store, locked)], sha256: locked.sha256 });
}

/** Fetches through npm itself, so that the user's registry, proxy and login apply. */
export function npmOrigin(store: Store, { name, version, sha256 }: LockedNpmTarball): Origin {
  const label = `${name}@${version}`;
  const pack = async (folder: string): Promise<string> => {
    // A cache of its own, or npm would keep a second copy of the file for ever.
    const options = [
      "--ignore-scripts",
      "--loglevel=error",
      "--no-update-notifier",
      "--dry-run=false",
      "--cache=cache",
    ];
    const { status, stderr } = await runProgram(["npm", "pack", ...options, "--pack-destination=.", "--", label], {
      cwd: folder,
    });
    const tarball = (await readdir(folder)).find((file) => file.endsWith(".tgz"));
    if (status === 0 && tarball) return store.addFile(join(folder, tarball), sha256, `npm's ${label}`);
    throw new CrossbakeError("download-failed", `npm pack ${label} failed:\n${displayUrl(stderr.trim())}`, {
      hint: "Check the network and npm's registry setting.",
      kind: "host",
    });
  };
  return async () => {
    if (store.offline) throw offlineError(label);
    return reportTask(store.emit, `Downloading ${label}`, () => store.withTemporaryFolder("npm", pack));
  };
}
