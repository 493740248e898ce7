import { asCrossbakeError, type CrossbakeError, hasErrorCode } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { Recipe } from "@crossbake/recipe";
import { chooseToolchain } from "@crossbake/toolchain";
import type { RunContext } from "../types.ts";
import { isRecipeNode, offerOf, type PackageNode, type RecipeNode, type Wanted } from "./graph.ts";
import { Resolver } from "./resolver.ts";

/** With more dependencies to build than this, a Julia recipe's plan mentions --prefer-published. */
const SHORT_PLAN = 5;

export interface Plan {
  /** Every build, each after those that it needs. */
  builds: RecipeNode[];
  /** Those that were asked for by name. */
  roots: Set<RecipeNode>;
  /** The recipes' own platforms that no compiler fits. */
  skipped: { recipe: string; triplet: string; reason: string }[];
}

/**
 * A build whose dependencies cannot be resolved is in the plan too, with its `error`. `known` are the recipes read so far.
 * Throws where no compiler fits a platform that the user named, which nobody should learn only after the others' hours.
 */
export async function planBuilds(
  context: RunContext,
  wanted: readonly Wanted[],
  known: readonly Recipe[],
): Promise<Plan> {
  const resolver = new Resolver(context, known);
  const roots = new Set<RecipeNode>();
  const refused: (Wanted & { error: CrossbakeError })[] = [];
  for (const build of wanted) {
    try {
      roots.add(await rootOf(resolver, build));
    } catch (error) {
      if (!build.isOwn) throw error;
      refused.push({ ...build, error: asCrossbakeError(error) });
    }
  }
  if (refused[0] && roots.size === 0) throw refused[0].error;
  const skipped = refused.map(({ recipe, platform, error }) => {
    return { recipe: recipe.name, triplet: triplet(platform), reason: error.message };
  });
  for (const { recipe, triplet, reason } of skipped) {
    context.store.emit({ type: "warning", message: `${recipe} is not built for ${triplet}. ${reason}` });
  }
  const builds = inOrder(roots).filter(isRecipeNode);
  mentionPublished(
    context,
    builds.filter((node) => !roots.has(node)),
  );
  return { builds, roots, skipped };
}

async function rootOf(resolver: Resolver, { recipe, platform }: Wanted): Promise<RecipeNode> {
  const offer = offerOf(recipe);
  try {
    return (await resolver.node(offer, platform)) as RecipeNode;
  } catch (thrown) {
    if (hasErrorCode(thrown, "unsupported-toolchain")) throw thrown;
    const toolchain = chooseToolchain(recipe, platform);
    const [closures, error] = [{ target: [], host: [], runtime: [] }, asCrossbakeError(thrown)];
    return { offer, platform, triplet: triplet(platform), toolchain, edges: [], closures, error };
  }
}

function inOrder(roots: Iterable<PackageNode>): PackageNode[] {
  const ordered = new Set<PackageNode>();
  const visit = (node: PackageNode): void => {
    if (ordered.has(node)) return;
    for (const edge of node.edges) if (edge.node) visit(edge.node);
    ordered.add(node);
  };
  for (const root of roots) visit(root);
  return [...ordered];
}

function mentionPublished({ store, settings }: RunContext, dependencies: readonly RecipeNode[]): void {
  const names = new Set(dependencies.filter(({ offer }) => offer.recipe.julia).map(({ offer }) => offer.name));
  if (names.size <= SHORT_PLAN || settings.preferPublished) return;
  store.emit({
    type: "warning",
    message: `This plan builds ${names.size} dependencies from source.`,
    hint: "--prefer-published takes them from Julia's registry instead.",
  });
}
