import { readLastBuild } from "../last-build.ts";
import type { Plan } from "../plan/planner.ts";
import { prepare } from "../prepare.ts";
import { type Standing, survey } from "../survey.ts";
import type { RunContext } from "../types.ts";
import { changesBetween, type Reason } from "./changes.ts";

export interface Explanation {
  recipe: string;
  version: string;
  triplet: string;
  cached: boolean;
  /** Why it would be built. Empty where it is cached. */
  reasons: Reason[];
}

/** For each requested build, and for each dependency that would be built too. Nothing is built. */
export async function explainPlan(context: RunContext, plan: Plan): Promise<Explanation[]> {
  const explanations: Explanation[] = [];
  for await (const standing of survey(context, plan.builds)) {
    const { node, isCached: cached } = standing;
    if (cached && !plan.roots.has(node)) continue;
    const reasons = cached ? [] : await reasonsFor(context, standing);
    explanations.push({ recipe: node.offer.name, version: node.offer.version, triplet: node.triplet, cached, reasons });
  }
  return explanations;
}

async function reasonsFor(context: RunContext, { node, waitsFor, prepared }: Standing): Promise<Reason[]> {
  const { recipe } = node.offer;
  if (recipe.network) return [{ input: "network", message: "A recipe with `network: true` is never cached." }];
  const last = await readLastBuild(context.store, node);
  if (!last) return [{ input: "none", message: "The store knows of no earlier build." }];
  if (last.key === prepared?.key) {
    return [{ input: "none", message: "No input changed, but the last build was removed from the store." }];
  }
  const { inputs } = prepared ?? (await prepare(context, node, async () => ({ target: [], host: [], runtime: [] })));
  // What a dependency that is still to be built will come to is not known.
  const unknown = prepared ? {} : { dependencies: last.inputs.dependencies, installed: last.inputs.installed };
  const moved = { input: "file", message: `The last build was from another file, ${last.file}.` };
  return [
    ...(last.file === recipe.file ? [] : [moved]),
    ...waitsFor.map(({ offer }) => ({
      input: "dependencies",
      message: `It needs ${offer.name}, which is not cached. What that comes to may differ.`,
    })),
    ...(await changesBetween(last, { ...inputs, ...unknown }, recipe, context)),
  ];
}
