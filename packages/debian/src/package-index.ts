import { createReadStream } from "node:fs";
import { join } from "node:path";
import { decompressFile } from "@crossbake/archive";
import { CrossbakeError, hasErrorCode } from "@crossbake/core";
import { offlineError, type Store } from "@crossbake/store";
import { confirm, findMirror, mirrorSetting } from "./discovery.ts";
import { fetchDebs } from "./fetch.ts";
import { recall, remember } from "./memory.ts";
import { type Release, releaseAt } from "./release.ts";

/** Stands for the index of source packages where an architecture is expected. */
export const SOURCES = "source";
/** Node unpacks gzip five times as fast, which is worth its size. */
const ENDINGS = [".gz", ".xz", ""];

const releases = new WeakMap<Store, Promise<Release>>();

/**
 * Hands each paragraph of one of Debian 13's signed indexes to `take`, and returns the `seen` of its files.
 * With `olderSuites`, it is the index of the first of those that the mirror still has.
 */
export async function readIndex(
  store: Store,
  architecture: string,
  take: (paragraph: string) => void,
  olderSuites: readonly string[] = [],
): Promise<string> {
  if (!releases.has(store)) releases.set(store, currentRelease(store));
  const release = (await olderRelease(store, olderSuites)) ?? (await (releases.get(store) as Promise<Release>));
  const label = `Debian's ${architecture} index`;
  const packed = await fetchIndex(store, release, architecture, label);
  await store.withTemporaryFolder("index", async (folder) => {
    await decompressFile(packed, join(folder, "plain"), label);
    let rest = "";
    for await (const chunk of createReadStream(join(folder, "plain"), "utf8")) {
      const paragraphs = (rest + chunk).split("\n\n");
      rest = paragraphs.pop() ?? "";
      for (const paragraph of paragraphs) take(paragraph);
    }
    if (rest.trim()) take(rest);
  });
  return release.seen;
}

async function currentRelease(store: Store): Promise<Release> {
  if (store.offline && !mirrorSetting()?.addresses[0].startsWith("file:")) {
    const earlier = await recall<Release>(store, "release");
    if (earlier) return earlier;
    throw offlineError("Debian 13's index");
  }
  const release = await confirm(store, await findMirror(store));
  await remember(store, "release", release);
  return release;
}

async function olderRelease(store: Store, [suite, ...others]: readonly string[]): Promise<Release | undefined> {
  if (suite === undefined) return undefined;
  // Once Debian 13's has been read, a failure can only mean that the suite has left the mirror.
  await releases.get(store);
  return releaseAt(store, await findMirror(store), suite).catch((error: unknown) => {
    if (!hasErrorCode(error, "debian-index-failed")) throw error;
    return olderRelease(store, others);
  });
}

async function fetchIndex(store: Store, { indexes }: Release, architecture: string, label: string): Promise<string> {
  const stem = architecture === SOURCES ? "main/source/Sources" : `main/binary-${architecture}/Packages`;
  const forms = ENDINGS.flatMap((ending) => indexes[stem + ending] ?? []);
  const stored = forms.filter(({ sha256 }) => store.has("file", sha256));
  for (const file of [...stored, ...forms]) {
    try {
      return (await fetchDebs(store, [file]))[0] ?? "";
    } catch (error) {
      if (!hasErrorCode(error, "pin-rotted")) throw error;
    }
  }
  throw new CrossbakeError("debian-index-failed", `The mirror lacks ${label}.`, {
    hint: "Set CROSSBAKE_DEBIAN_MIRROR to another mirror.",
    kind: "host",
  });
}
