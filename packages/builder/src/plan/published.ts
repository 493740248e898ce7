import { type Artifact, publishedArtifact } from "@crossbake/artifact";
import { download, type Store } from "@crossbake/store";
import type { PackageNode } from "./graph.ts";

/** The finished package of a node that is not built here. */
export function publishedArtifactOf(store: Store, { offer, published, triplet }: PackageNode): Artifact | undefined {
  const urls = offer.jll?.urls[triplet];
  if (!published || !urls) return published && publishedArtifact(store, offer.origin, published);
  return { record: published, fetch: ({ tarball, sha256 }) => download(store, { label: tarball, sha256, urls }) };
}
