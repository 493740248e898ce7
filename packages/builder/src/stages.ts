import type { RecipeNode } from "./plan/graph.ts";
import type { Plan } from "./plan/planner.ts";
import { survey } from "./survey.ts";
import type { RunContext } from "./types.ts";

export interface PendingBuild {
  recipe: string;
  version: string;
  file: string;
  triplet: string;
}

/** The builds that no cache holds, in stages that each need only the earlier ones. */
export async function pendingStages(context: RunContext, { builds }: Plan): Promise<PendingBuild[][]> {
  const depths = new Map<RecipeNode, number>();
  const stages: PendingBuild[][] = [];
  for await (const { node, isCached, waitsFor } of survey(context, builds)) {
    if (isCached) continue;
    const { name, version, origin } = node.offer;
    const depth = Math.max(-1, ...waitsFor.map((other) => depths.get(other) ?? -1)) + 1;
    depths.set(node, depth);
    stages[depth] ??= [];
    stages[depth].push({ recipe: name, version, file: origin, triplet: node.triplet });
  }
  return stages;
}
