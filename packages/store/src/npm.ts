import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { CrossbakeError, reportTask, runProgram, sha256OfFile } from "@crossbake/core";
import { download, type Origin, offlineError } from "./download.ts";
import type { Store } from "./store.ts";
import { displayUrl } from "./transfer.ts";

/** With a cache of its own, or npm would keep a second copy of the file for ever. */
const PACK_OPTIONS = [
  "--ignore-scripts",
  "--loglevel=error",
  "--no-update-notifier",
  "--dry-run=false",
  "--cache=cache",
  "--pack-destination=.",
];

export interface LockedNpmTarball {
  name: string;
  version: string;
  sha256: string;
}

export function fetchNpmTarball(store: Store, locked: LockedNpmTarball): Promise<string> {
  return download(store, { label: locked.name, urls: [npmOrigin(store, locked)], sha256: locked.sha256 });
}

export function npmOrigin(store: Store, { name, version, sha256 }: LockedNpmTarball): Origin {
  const label = `${name}@${version}`;
  return () => withPacked(store, label, (file) => store.addFile(file, sha256, `npm's ${label}`));
}

/** Stores the version that npm picks for `name` or `name@range`. */
export function resolveNpmPackage(store: Store, spec: string): Promise<LockedNpmTarball & { path: string }> {
  const [, name = "", range = ""] = /^((?:@[\w.-]+\/)?\w[\w.-]*)(?:@(.*))?$/.exec(spec) ?? [];
  // For anything else npm would clone a repository, and run its scripts.
  if (!name || /[:/\\]|^\.|\.(tgz|tar|gz)$/.test(range)) {
    throw new CrossbakeError("usage", `${JSON.stringify(spec)} is no package of npm's registry.`, {
      hint: "Name one as name or name@version. Anything else has to be a source of another kind.",
      kind: "usage",
    });
  }
  return withPacked(store, `${name}@${range || "latest"}`, async (file) => {
    const version = basename(file, ".tgz").slice(name.replace("@", "").length + 1);
    const sha256 = await sha256OfFile(file);
    return { name, version, sha256, path: await store.addFile(file, sha256) };
  });
}

/** Fetches through npm itself, so that the user's registry, proxy and login apply. */
async function withPacked<T>(store: Store, spec: string, use: (file: string) => Promise<T>): Promise<T> {
  if (store.offline) throw offlineError(spec);
  const pack = async (folder: string): Promise<T> => {
    const { status, stderr } = await runProgram(["npm", "pack", ...PACK_OPTIONS, "--", spec], { cwd: folder });
    const tarball = (await readdir(folder)).find((file) => file.endsWith(".tgz"));
    if (status === 0 && tarball) return use(join(folder, tarball));
    throw new CrossbakeError("download-failed", `npm pack ${spec} failed:\n${displayUrl(stderr.trim())}`, {
      hint: "Check the name, the network and npm's registry setting.",
      kind: "host",
    });
  };
  return reportTask(store.emit, `Downloading ${spec}`, () => store.withTemporaryFolder("npm", pack));
}
