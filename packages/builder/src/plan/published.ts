import { type Artifact, publishedArtifact } from "@crossbake/artifact";
import type { Store } from "@crossbake/store";
import type { PackageNode } from "./graph.ts";

/** The finished package of a node that is not built here. */
export function publishedArtifactOf(store: Store, { offer, published }: PackageNode): Artifact | undefined {
  return published && publishedArtifact(store, offer.origin, published);
}
