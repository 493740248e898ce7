import { basename, join } from "node:path";
import { decompressFile, isSlowToDecompress, type SparePrograms } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import type { ArchiveSource, DirectorySource, FileSource, Recipe, Source } from "@crossbake/recipe";
import { displayUrl, download, npmOrigin, type Origin, type Store } from "@crossbake/store";
import { withOutputsOlder } from "./build-outputs.ts";
import { checkedView, copyTree, digestOf } from "./directory.ts";
import { checkOut } from "./git-checkout.ts";
import type { SourceIdentity } from "./identity.ts";
import { debiansCopy } from "./stand-in.ts";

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
  /** The output folder, which is no part of any source. */
  out?: string,
  spare?: SparePrograms,
): Promise<FetchedSource[]> {
  const { default: pLimit } = await import("p-limit");
  const limit = pLimit(PARALLEL_SOURCES);
  const fetches = sources.map((source, index) =>
    limit(() => fetchSource(store, source, { identity: identities?.[index], out, spare })),
  );
  // None may still be writing when a failure lets the caller close the store.
  await Promise.allSettled(fetches);
  return Promise.all(fetches);
}

async function fetchSource(
  store: Store,
  source: Source,
  { identity, out, spare }: { identity?: SourceIdentity; out?: string; spare?: SparePrograms },
): Promise<FetchedSource> {
  if (source.type === "directory")
    return { source, label: source.path, path: await snapshot(store, source, identity, out) };
  if (source.type === "git") {
    const path = source.checkout ?? (await store.temporaryFolder("checkout"));
    if (!source.checkout) await checkOut(store, source, path);
    return { source, label: displayUrl(source.url), path };
  }
  const label = basename(displayUrl(source.url));
  const path = await download(store, {
    label,
    urls: originsOf(store, source),
    sha256: source.sha256,
    shared: true,
  }).catch((failure: unknown) => debiansCopy(store, source, failure));
  if (source.type === "file" || !(await isSlowToDecompress(path))) return { source, label, path };
  const plain = join(await store.temporaryFolder("source"), "plain");
  await decompressFile(path, plain, label, spare);
  return { source, label, path: plain };
}

function originsOf(store: Store, { url, mirrors, sha256 }: ArchiveSource | FileSource): Origin[] {
  const configured = process.env.CROSSBAKE_SOURCE_MIRROR?.match(/\S+/g) ?? [];
  return [...configured.map((mirror) => `${mirror.replace(/\/+$/, "")}/${sha256}`), ...mirrors, url].map((address) => {
    const [, scheme, name = "", version = ""] = /^(apt|npm):(.+?)(?:@([^@]+))?$/.exec(address) ?? [];
    if (scheme === "npm") return npmOrigin(store, { name, version, sha256 });
    // Loaded late: a cached build needs no index.
    return scheme ? async () => (await import("@crossbake/debian")).fetchDebianSource(store, name, sha256) : address;
  });
}

/** A copy, so that every platform gets the same files although the user goes on editing. */
async function snapshot(
  store: Store,
  source: DirectorySource,
  identity?: SourceIdentity,
  out?: string,
): Promise<string> {
  const view = await checkedView(source, { home: store.home, out });
  // A mount cannot leave anything out, so then the copy is mounted.
  const path = source.readOnly && !view.skip ? source.path : await store.temporaryFolder("directory");
  if (path !== source.path) await copyTree(source.path, path, { label: source.path, ...view, date: withOutputsOlder });
  if (identity === undefined || identity.content === (await digestOf(path))) return path;
  throw new CrossbakeError("source-changed", `${source.path} changed while the build was starting.`, {
    hint: "Run the build again.",
  });
}
