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
import { CrossbakeError, sha256OfFile, unlessMissing } from "@crossbake/core";
import type { Store } from "@crossbake/store";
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

/** Compares all tarballs but the logs. The published ones are fetched only where their hashes differ. */
export async function compareBuilds(store: Store, published: Located, rebuilt: Located): Promise<Comparison> {
  const notes = await alteredTarballs(published);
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
async function alteredTarballs({ location, record }: Located): Promise<string[]> {
  const notes: string[] = [];
  for (const file of isRemote(location) ? [] : tarballsOf(record)) {
    const actual = await unlessMissing(sha256OfFile(tarballLocation(location, file)));
    if (actual && actual !== file.sha256)
      notes.push(`${file.tarball} does not have the SHA-256 that its manifest gives.`);
  }
  return notes;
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
