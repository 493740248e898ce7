import type { ShardRequest } from "@crossbake/shards";
import type { RecipeNode } from "./plan/graph.ts";
import type { Plan } from "./plan/planner.ts";
import { resolveSpec, shardsOf } from "./spec.ts";
import { survey } from "./survey.ts";
import type { RunContext } from "./types.ts";

/** Says at once what all of a plan's builds will have to download and make. */
export async function announcePlan(context: RunContext, plan: Plan): Promise<void> {
  const { shards, settings } = context;
  const needs = new Map<RecipeNode, ShardRequest[]>();
  try {
    for (const node of plan.builds.filter(({ error }) => !error)) {
      needs.set(node, shardsOf(await resolveSpec(context, node.offer.recipe, node.platform, node.toolchain)));
    }
    if (shards.forecast.lacking(shards.resolve([...needs.values()].flat())).length === 0) return;
    for await (const { node, isCached } of survey(context, [...needs.keys()])) {
      if (isCached && !(settings.force && plan.roots.has(node))) needs.delete(node);
    }
    shards.forecast.announce(shards.resolve([...needs.values()].flat()));
  } catch {
    // The build that this error belongs to reports it, and the others announce their shards one by one.
  }
}
