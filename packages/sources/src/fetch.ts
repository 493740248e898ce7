import { realpath } from "node:fs/promises";
import { basename, join, sep } from "node:path";
import { decompressFile, isSlowToDecompress } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import type { ArchiveSource, DirectorySource, FileSource, Recipe, Source } from "@crossbake/recipe";
import { displayUrl, download, npmOrigin, type Origin, type Store } from "@crossbake/store";
import { checkDirectory, copyTree, digestOf, viewOf } from "./directory.ts";
import { checkOut } from "./git-checkout.ts";
import type { SourceIdentity } from "./identity.ts";

const PARALLEL_SOURCES = 4;

/** A verified source, ready for any number of platforms until the store is closed. */
export interface FetchedSource {
  source: Source;
  /** What messages call it. */
  label: string;
  /** A file or a folder, which nobody may change. */
  path: string;
}

/**
 * Does once whatever the platforms of a recipe can share. Given the `identities` that went into a cache key,
 * it refuses a directory that has changed since, whose build would be cached under the wrong key.
 */
export async function fetchSources(
  store: Store,
  { sources }: Pick<Recipe, "sources">,
  identities?: readonly SourceIdentity[],
): Promise<FetchedSource[]> {
  const { default: pLimit } = await import("p-limit");
  const limit = pLimit(PARALLEL_SOURCES);
  const fetches = sources.map((source, index) => limit(() => fetchSource(store, source, identities?.[index])));
  // None may still be writing when a failure lets the caller close the store.
  await Promise.allSettled(fetches);
  return Promise.all(fetches);
}

async function fetchSource(store: Store, source: Source, identity?: SourceIdentity): Promise<FetchedSource> {
  if (source.type === "directory") return { source, label: source.path, path: await snapshot(store, source, identity) };
  if (source.type === "git") {
    const path = await store.temporaryFolder("checkout");
    await checkOut(store, source, path);
    return { source, label: displayUrl(source.url), path };
  }
  const label = basename(displayUrl(source.url));
  const path = await download(store, { label, urls: originsOf(store, source), sha256: source.sha256, shared: true });
  if (source.type === "file" || !(await isSlowToDecompress(path))) return { source, label, path };
  const plain = join(await store.temporaryFolder("source"), "plain");
  await decompressFile(path, plain, label);
  return { source, label, path: plain };
}

function originsOf(store: Store, { url, mirrors, sha256 }: ArchiveSource | FileSource): Origin[] {
  const configured = process.env.CROSSBAKE_SOURCE_MIRROR?.match(/\S+/g) ?? [];
  return [...configured.map((mirror) => `${mirror.replace(/\/+$/, "")}/${sha256}`), ...mirrors, url].map((address) => {
    const [, scheme, name = "", version = ""] = /^(apt|npm):(.+?)(?:@([^@]+))?$/.exec(address) ?? [];
    if (scheme === "npm") return npmOrigin(store, { name, version, sha256 });
    // Loaded late: a cached build needs no apt.
    return scheme ? async () => (await import("@crossbake/debian")).fetchDebianSource(store, name, sha256) : address;
  });
}

/** A copy, so that every platform gets the same files although the user goes on editing. */
async function snapshot(store: Store, source: DirectorySource, identity?: SourceIdentity): Promise<string> {
  await checkDirectory(source);
  if (join(await realpath(store.home), sep).startsWith(join(await realpath(source.path), sep))) {
    throw new CrossbakeError("bad-source", `The directory source ${source.path} holds the store, ${store.home}.`, {
      hint: "Point CROSSBAKE_HOME at a folder outside it.",
      kind: "usage",
    });
  }
  const path = source.readOnly ? source.path : await store.temporaryFolder("directory");
  if (!source.readOnly) await copyTree(source.path, path, { label: source.path, ...viewOf(source) });
  if (identity === undefined || identity.content === (await digestOf(source, path))) return path;
  throw new CrossbakeError("source-changed", `${source.path} changed while the build was starting.`, {
    hint: "Run the build again.",
  });
}
