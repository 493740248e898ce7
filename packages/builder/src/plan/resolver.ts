import { packageKey } from "@crossbake/artifact";
import { asCrossbakeError, CrossbakeError } from "@crossbake/core";
import { isConcrete, type Platform, parsePlatform, triplet } from "@crossbake/platform";
import { BUILDING_PLATFORM, dependenciesFor, type Recipe } from "@crossbake/recipe";
import { chooseToolchain } from "@crossbake/toolchain";
import type { RunContext } from "../types.ts";
import { choose, type Need } from "./choose.ts";
import { closureOf, isNeededToRun } from "./closure.ts";
import {
  describeChain,
  type Edge,
  followsJulia,
  type Offer,
  offerOf,
  type PackageNode,
  type Requirement,
  type Step,
} from "./graph.ts";
import { Offers } from "./offers.ts";

/** BinaryBuilder's scripts run on musl, so some tools are built for nothing else. */
const MUSL_HOST = parsePlatform("x86_64-linux-musl");

/** Turns a package and a platform into a node, with all below it. */
export class Resolver {
  readonly #nodes = new Map<string, PackageNode>();
  readonly #offers: Offers;

  constructor(
    private readonly context: RunContext,
    known: readonly Recipe[],
  ) {
    this.#offers = new Offers(context);
    this.#offers.know(known);
  }

  async node(offer: Offer, platform: Platform, above: readonly Step[] = []): Promise<PackageNode> {
    const text = triplet(platform);
    // Each lock pins all that its JLLs need.
    const key = [offer.origin, offer.name, offer.version, text, offer.jll?.keeper.file].join("\0");
    const known = this.#nodes.get(key);
    if (known) return known;
    const chain = [...above, { key, offer, triplet: text }];
    if (above.some((step) => step.key === key)) {
      const way = describeChain(chain.map((step) => step.offer));
      throw new CrossbakeError("dependency-cycle", `Dependencies form a cycle: ${way}.`, {
        hint: "Remove one of them, or make it a run-time dependency.",
        kind: "usage",
      });
    }
    const chosen = offer.recipe && chooseToolchain(offer.recipe, platform);
    const published = offer.recipe ? undefined : offer.manifest.builds[text];
    const requirements = offer.recipe
      ? dependenciesFor(offer.recipe, platform)
      : (published?.dependencies.filter(isNeededToRun) ?? []);
    const edges = await this.#edges(requirements, platform, chain);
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
    const toolchain =
      chosen && closures.host.some(isForMusl) ? { ...chosen, shardKinds: [...chosen.shardKinds, "musl-host"] } : chosen;
    const own = offer.recipe?.julia ? offerOf(await this.#withSourcesFor(offer.recipe, platform)) : offer;
    const node = { offer: own, platform, triplet: text, toolchain, published, edges, closures };
    this.#nodes.set(key, node);
    return node;
  }

  async #edges(requirements: readonly Requirement[], platform: Platform, chain: Step[]): Promise<Edge[]> {
    const needOf = (requirement: Requirement, hosts: Platform[]): Need => {
      const isHost = requirement.type === "host";
      const together = requirements.filter(
        ({ name, type }) => packageKey(name) === packageKey(requirement.name) && (type === "host") === isHost,
      );
      const targets = isHost ? hosts : [isConcrete(platform) ? platform : BUILDING_PLATFORM];
      return { requirements: together, targets, chain };
    };
    // Tools share one prefix, so if one needs musl's libraries, all get those.
    const hosts = [BUILDING_PLATFORM, MUSL_HOST];
    for (const requirement of requirements.filter(({ type }) => type === "host")) {
      const choice = await choose(this.#offers, needOf(requirement, hosts)).catch(() => undefined);
      if (hosts[0] !== MUSL_HOST && choice && isForMusl(choice)) hosts.reverse();
    }
    const edges: Edge[] = [];
    for (const requirement of requirements) {
      edges.push({ requirement, node: await this.#follow(needOf(requirement, hosts)) });
    }
    return edges;
  }

  /** Undefined where the build goes on without the dependency. */
  async #follow(need: Need): Promise<PackageNode | undefined> {
    const asker = (need.chain.at(-1) as Step).offer;
    const leaveOut = async (error: CrossbakeError): Promise<undefined> => {
      if (!followsJulia(asker) || error.code !== "dependency-platform") throw error;
      // A JLL lists what it needs on any of its platforms.
      if (!asker.jll) await this.#warn(error.message, "It is left out there, as BinaryBuilder does.");
    };
    try {
      const choice = await choose(this.#offers, need).catch(leaveOut);
      return choice && (await this.node(choice.offer, choice.platform, need.chain));
    } catch (thrown) {
      // The script does not see a run-time dependency anyway.
      const { code, kind, message } = asCrossbakeError(thrown);
      const isOutOfReach =
        ["dependency-not-found", "dependency-cycle"].includes(code) || (followsJulia(asker) && kind === "usage");
      if (!isOutOfReach || need.requirements.some(({ type }) => type !== "runtime")) throw thrown;
      if (code !== "dependency-cycle")
        await this.#warn(message, "It is needed only at run time, so the build goes on.");
      return undefined;
    }
  }

  #warn(message: string, hint: string): Promise<void> {
    return this.context.once(this, message, async () => this.context.store.emit({ type: "warning", message, hint }));
  }

  /** A Julia recipe with the sources that this platform needs. */
  async #withSourcesFor(recipe: Recipe, { os }: Platform): Promise<Recipe> {
    const { once, store } = this.context;
    const { withListedSources, withoutAppleSdk } = await import("@crossbake/julia");
    const whole = recipe.julia?.listsSources
      ? await once(recipe, "listed", () => withListedSources(store, recipe))
      : recipe;
    return os === "macos" ? whole : once(whole, "without the SDK", async () => withoutAppleSdk(whole));
  }
}

function isForMusl({ platform }: { platform: Platform }): boolean {
  return platform.tags.libc === "musl";
}
