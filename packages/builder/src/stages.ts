import { type Artifact, publishedArtifact } from "@crossbake/artifact";
import { peekBuild } from "./cache.ts";
import { type Resolved, resolveClosures } from "./dependencies.ts";
import { isRecipeNode, type PackageNode, type RecipeNode } from "./plan/graph.ts";
import type { Plan } from "./plan/planner.ts";
import { prepare } from "./prepare.ts";
import type { RunContext } from "./types.ts";

export interface PendingBuild {
  recipe: string;
  version: string;
  file: string;
  triplet: string;
}

/**
 * The builds that no cache holds, in stages that each need only the earlier ones.
 * What depends on a pending build is pending too, since its key follows from that build's bytes.
 */
export async function pendingStages(context: RunContext, { builds }: Plan): Promise<PendingBuild[][]> {
  const cached = new Map<PackageNode, Artifact>();
  const depths = new Map<PackageNode, number>();
  const stages: PendingBuild[][] = [];
  const artifactOf = async (node: PackageNode): Promise<Resolved["artifact"]> =>
    (node.published
      ? publishedArtifact(context.store, node.offer.origin, node.published)
      : cached.get(node)) as Artifact;
  const lookUp = async (node: RecipeNode): Promise<Artifact | undefined> => {
    const { key } = await prepare(context, node, () => resolveClosures(node, artifactOf));
    const record = node.offer.recipe.network ? undefined : await peekBuild(context.store, key);
    return record && publishedArtifact(context.store, "", record);
  };
  for (const node of builds) {
    if (node.error) throw node.error;
    const needed = Object.values(node.closures).flat().filter(isRecipeNode);
    const depth = Math.max(-1, ...needed.map((other) => depths.get(other) ?? -1)) + 1;
    const artifact = depth === 0 ? await lookUp(node) : undefined;
    if (artifact) cached.set(node, artifact);
    else {
      const { name, version, origin } = node.offer;
      depths.set(node, depth);
      stages[depth] ??= [];
      stages[depth].push({ recipe: name, version, file: origin, triplet: node.triplet });
    }
  }
  return stages;
}
