import { packageKey } from "@crossbake/artifact";
import { asCrossbakeError, CrossbakeError, hasErrorCode, nearestSpelling } from "@crossbake/core";
import { isConcrete, type Platform, parsePlatform, triplet } from "@crossbake/platform";
import { BUILDING_PLATFORM, dependenciesFor, type Recipe, recipeNamesIn } from "@crossbake/recipe";
import { chooseToolchain } from "@crossbake/toolchain";
import type { RunContext } from "../types.ts";
import { closureOf, isNeededToRun } from "./closure.ts";
import {
  describeChain,
  type Edge,
  isRecipeNode,
  type Offer,
  offerOf,
  type PackageNode,
  type RecipeNode,
  type Requirement,
  type Wanted,
} from "./graph.ts";
import { Offers } from "./offers.ts";
import { selectForConsumer } from "./platforms.ts";
import { acceptable, describeBounds } from "./versions.ts";

interface Step {
  key: string;
  name: string;
}

export interface Plan {
  /** Every build, each after those that it needs. */
  builds: RecipeNode[];
  /** Those that were asked for by name. */
  roots: Set<RecipeNode>;
}

/**
 * A build whose dependencies cannot be resolved is in the plan too, with its `error`. `known` are the recipes read so far.
 * Throws where no compiler fits, which nobody should learn only after the other platforms' hours.
 */
export async function planBuilds(
  context: RunContext,
  wanted: readonly Wanted[],
  known: readonly Recipe[],
): Promise<Plan> {
  const planner = new Planner(context, known);
  const roots = new Set<RecipeNode>();
  for (const { recipe, platform } of wanted) roots.add(await planner.root(recipe, platform));
  const ordered = new Set<PackageNode>();
  const visit = (node: PackageNode): void => {
    if (ordered.has(node)) return;
    for (const edge of node.edges) if (edge.node) visit(edge.node);
    ordered.add(node);
  };
  for (const root of roots) visit(root);
  return { builds: [...ordered].filter(isRecipeNode), roots };
}

class Planner {
  readonly #nodes = new Map<string, PackageNode>();
  readonly #offers: Offers;

  constructor(
    private readonly context: RunContext,
    known: readonly Recipe[],
  ) {
    this.#offers = new Offers(context);
    this.#offers.know(known);
  }

  async root(recipe: Recipe, platform: Platform): Promise<RecipeNode> {
    const offer = offerOf(recipe);
    try {
      return (await this.#node(offer, platform, [])) as RecipeNode;
    } catch (error) {
      if (hasErrorCode(error, "unsupported-toolchain")) throw error;
      const closures = { target: [], host: [], runtime: [] };
      const toolchain = chooseToolchain(recipe, platform);
      return {
        offer,
        platform,
        triplet: triplet(platform),
        toolchain,
        edges: [],
        closures,
        error: asCrossbakeError(error),
      };
    }
  }

  async #node(offer: Offer, platform: Platform, above: readonly Step[]): Promise<PackageNode> {
    const text = triplet(platform);
    const step = { key: [offer.origin, offer.name, offer.version, text].join("\0"), name: offer.name };
    const known = this.#nodes.get(step.key);
    if (known) return known;
    const chain = [...above, step];
    if (above.some(({ key }) => key === step.key)) {
      throw new CrossbakeError("dependency-cycle", `Dependencies form a cycle: ${describeChain(chain)}.`, {
        hint: "Remove one of them, or make it a run-time dependency.",
        kind: "usage",
      });
    }
    const toolchain = offer.recipe && chooseToolchain(offer.recipe, platform);
    const published = offer.recipe ? undefined : offer.manifest.builds[text];
    const requirements = offer.recipe
      ? dependenciesFor(offer.recipe, platform)
      : (published?.dependencies.filter(isNeededToRun) ?? []);
    const edges: Edge[] = [];
    for (const requirement of requirements) {
      const isHost = requirement.type === "host";
      const together = requirements.filter(
        ({ name, type }) => packageKey(name) === packageKey(requirement.name) && (type === "host") === isHost,
      );
      const target = isHost || !isConcrete(platform) ? BUILDING_PLATFORM : platform;
      edges.push({ requirement, node: await this.#follow(together, offer, target, chain) });
    }
    const closure = (...types: Requirement["type"][]): Promise<PackageNode[]> =>
      closureOf(
        offer,
        edges.filter(({ requirement }) => types.includes(requirement.type)),
      );
    const closures = {
      target: await closure("link", "build"),
      host: await closure("host"),
      runtime: await closure("link", "runtime"),
    };
    const node = { offer, platform, triplet: text, toolchain, published, edges, closures };
    this.#nodes.set(step.key, node);
    return node;
  }

  /** The build goes on without a run-time dependency that is out of reach, since its script does not see it anyway. */
  async #follow(
    requirements: Requirement[],
    asker: Offer,
    target: Platform,
    chain: Step[],
  ): Promise<PackageNode | undefined> {
    try {
      const { offer, platform } = await this.#choose(requirements, asker, target, chain);
      return await this.#node(offer, platform, chain);
    } catch (error) {
      const isOptional = requirements.every(({ type }) => type === "runtime");
      if (!isOptional || !hasErrorCode(error, "dependency-cycle", "dependency-not-found")) throw error;
      const { message, code } = asCrossbakeError(error);
      if (code === "dependency-not-found") {
        const warning = {
          type: "warning",
          message,
          hint: "It is needed only at run time, so the build goes on.",
        } as const;
        await this.context.once(this, message, async () => this.context.store.emit(warning));
      }
      return undefined;
    }
  }

  async #choose(
    requirements: Requirement[],
    asker: Offer,
    target: Platform,
    chain: Step[],
  ): Promise<{ offer: Offer; platform: Platform }> {
    const wanted = requirements.find(({ path }) => path !== undefined) ?? (requirements[0] as Requirement);
    const way = describeChain([...chain, wanted]);
    const seen: Offer[] = [];
    for await (const offers of this.#offers.byPlace(wanted, asker)) {
      seen.push(...offers);
      const fitting = await acceptable(offers, requirements);
      for (const offer of fitting) {
        const platform = selectForConsumer(platformsOf(offer), target);
        if (platform) return { offer, platform };
      }
      if (!fitting[0]) continue;
      const has = [...new Set(fitting.flatMap(platformsOf).map(triplet))].join(", ");
      throw refusal("dependency-platform", `${wanted.name} is not built for ${triplet(target)} (${way}).`, {
        hint: `${fitting[0].origin} has ${has}. Add the platform there, or limit the dependency with \`platforms\`.`,
      });
    }
    if (seen.length > 0) {
      const has = [...new Set(seen.map(({ version, origin }) => `${version} in ${origin}`))].join(", ");
      throw refusal(
        "dependency-version",
        `No version of ${wanted.name} fits ${describeBounds(requirements)} (${way}).`,
        {
          hint: `There is ${has}. Change the bounds, or give the path of a version that fits.`,
        },
      );
    }
    const nearest = nearestSpelling(packageKey(wanted.name), await recipeNamesIn(this.#offers.collectionsFor(asker)));
    throw refusal("dependency-not-found", `The dependency ${wanted.name} was not found (${way}).`, {
      hint: nearest
        ? `Did you mean ${nearest}?`
        : "Put its recipe beside this one or in ./recipes, give the dependency a path, or set CROSSBAKE_INDEX.",
    });
  }
}

function platformsOf(offer: Offer): readonly Platform[] {
  return offer.recipe ? offer.recipe.platforms : Object.keys(offer.manifest.builds).map((text) => parsePlatform(text));
}

function refusal(code: string, message: string, { hint }: { hint: string }): CrossbakeError {
  return new CrossbakeError(code, message, { hint, kind: "usage" });
}
