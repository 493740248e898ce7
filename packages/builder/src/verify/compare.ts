import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { unpackArchive } from "@crossbake/archive";
import {
  type Artifact,
  isRemote,
  type ManifestBuild,
  type ManifestTree,
  publishedArtifact,
  tarballLocation,
} from "@crossbake/artifact";
import { CrossbakeError, hasErrorCode, reportTask, sha256OfFile, unlessMissing } from "@crossbake/core";
import { displayUrl, fetchToFile, type Store } from "@crossbake/store";
import { dependencyChanges } from "../why/dependencies.ts";
import { type Difference, differencesBetween } from "./trees.ts";

export interface Comparison {
  status: "identical" | "different";
  differences: Difference[];
  /** Inputs that are not the published ones, and what else is known. */
  notes: string[];
}

/** A build of the manifest at `location`. */
export interface Located {
  location: string;
  record: ManifestBuild;
}

/** Compares all tarballs but the logs. */
export async function compareBuilds(store: Store, published: Located, rebuilt: Located): Promise<Comparison> {
  const notes = await alteredTarballs(store, published);
  const hashes = ({ record }: Located): string[] => tarballsOf(record).map(({ sha256 }) => sha256);
  if (isDeepStrictEqual(hashes(published), hashes(rebuilt))) {
    return { status: notes.length > 0 ? "different" : "identical", differences: [], notes };
  }
  notes.push(...otherInputs(published.record, rebuilt.record));
  const differences = await withUnpacked(
    store,
    publishedArtifact(store, published.location, published.record),
    (before) =>
      withUnpacked(
        store,
        { record: rebuilt.record, fetch: async (file) => tarballLocation(rebuilt.location, file) },
        (after) => differencesBetween(before, after),
      ),
  ).catch((error: unknown) => {
    if (!(error instanceof CrossbakeError)) throw error;
    notes.push(`The files cannot be compared: ${error.message}`);
    return undefined;
  });
  if (differences?.length === 0) notes.push("The files are the same, and are packed or split in another way.");
  return { status: "different", differences: differences ?? [], notes };
}

function tarballsOf(record: ManifestBuild): ManifestTree[] {
  return [record, record.parts?.dev, record.parts?.debug].filter((tarball) => tarball !== undefined);
}

/** A manifest that can be reproduced says nothing for a file beside it that has another hash. */
async function alteredTarballs(store: Store, { location, record }: Located): Promise<string[]> {
  const notes: string[] = [];
  for (const file of tarballsOf(record)) {
    const actual = await sha256At(store, tarballLocation(location, file));
    if (actual === undefined) {
      store.emit({
        type: "warning",
        message: `${file.tarball} is not beside its manifest, so only its hash is checked.`,
      });
    } else if (actual !== file.sha256) notes.push(`${file.tarball} does not have the SHA-256 that its manifest gives.`);
  }
  return notes;
}

/** Of what is there now. The store's copy would say nothing about that. */
function sha256At(store: Store, address: string): Promise<string | undefined> {
  if (!isRemote(address)) return unlessMissing(sha256OfFile(address));
  return store.withTemporaryFolder("published", async (folder) => {
    try {
      await reportTask(store.emit, `Downloading ${displayUrl(address)}`, (progress) =>
        fetchToFile(address, join(folder, "body"), progress),
      );
    } catch (error) {
      if (hasErrorCode(error, "not-found")) return undefined;
      throw error;
    }
    return sha256OfFile(join(folder, "body"));
  });
}

function otherInputs(published: ManifestBuild, rebuilt: ManifestBuild): string[] {
  const contents = ({ sources }: ManifestBuild): object[] => sources.map((source) => ({ ...source, url: undefined }));
  const shards = Object.keys(rebuilt.shards).filter(
    (name) => (published.shards[name] ?? rebuilt.shards[name]) !== rebuilt.shards[name],
  );
  return [
    ...(isDeepStrictEqual(contents(published), contents(rebuilt))
      ? []
      : ["The sources are not those of the manifest."]),
    ...dependencyChanges(published.dependencies, rebuilt.dependencies),
    ...(shards.length > 0
      ? [`These shards differ, as they do under other pins or another release: ${shards.join(", ")}.`]
      : []),
  ];
}

function withUnpacked<T>(store: Store, { record, fetch }: Artifact, work: (folder: string) => Promise<T>): Promise<T> {
  return store.withTemporaryFolder("verify", async (folder) => {
    for (const file of tarballsOf(record)) await unpackArchive(await fetch(file), folder, { label: file.tarball });
    return work(folder);
  });
}
