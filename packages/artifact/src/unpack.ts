import { treeHash, unpackArchive } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import { download, type Store } from "@crossbake/store";
import { tarballLocation } from "./manifest.ts";
import type { ManifestBuild, ManifestFile, PartName } from "./manifest-types.ts";

/** A finished package for one platform. */
export interface Artifact {
  record: ManifestBuild;
  /** The path of one of the record's tarballs, checked against its SHA-256. */
  fetch(file: ManifestFile): Promise<string>;
}

/** A build of the manifest at `location`, whose tarballs lie beside that. */
export function publishedArtifact(store: Store, location: string, record: ManifestBuild): Artifact {
  return {
    record,
    fetch: (file) => download(store, { ...file, label: file.tarball, urls: [tarballLocation(location, file)] }),
  };
}

/** Unpacks a build into an empty folder, with those of `parts` that it has. */
export async function unpackBuild(
  { record, fetch }: Artifact,
  folder: string,
  parts: readonly PartName[] = [],
): Promise<void> {
  await unpackArchive(await fetch(record), folder, { label: record.tarball });
  // A tarball that came without a manifest has no tree hash to be held to.
  if (record.treeHash !== "" && (await treeHash(folder)) !== record.treeHash) {
    throw new CrossbakeError("hash-mismatch", `${record.tarball} does not have the tree hash of its manifest.`, {
      hint: "Build or publish that package again.",
    });
  }
  for (const part of parts.flatMap((name) => record.parts?.[name] ?? [])) {
    await unpackArchive(await fetch(part), folder, { label: part.tarball });
  }
}
