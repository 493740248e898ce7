import { stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { fetchManifest, manifestsInIndex, packageKey, readIndexSetting } from "@crossbake/artifact";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import { finderIn, type Recipe, recipeCollections, recipeFileIn } from "@crossbake/recipe";
import { readRecipeFile } from "../load.ts";
import type { RunContext } from "../types.ts";
import { type Offer, offerOf, type Requirement } from "./graph.ts";
import type { InTree, JuliaPlaces } from "./julia-places.ts";
import { describeBounds } from "./versions.ts";

/** Finds what could stand for a dependency. Every file is read once in a run. */
export class Offers {
  constructor(private readonly context: RunContext) {}

  /** Makes recipes that were read elsewhere the ones that their file stands for. */
  know(recipes: readonly Recipe[]): void {
    const byFile = new Map<string, Offer[]>();
    for (const recipe of recipes) byFile.set(recipe.file, [...(byFile.get(recipe.file) ?? []), offerOf(recipe)]);
    for (const [file, offers] of byFile) this.context.once(this, file, async () => offers);
  }

  /** The offers of each place in turn, the nearest first. */
  async *byPlace(
    wanted: Requirement,
    requirements: readonly Requirement[],
    asker: Offer,
    keeper: Recipe,
  ): AsyncGenerator<Offer[]> {
    const { name, path } = wanted;
    const root = asker.recipe?.julia?.treeRoot;
    if (asker.jll || path?.startsWith("jll:")) {
      const jll = (path?.slice("jll:".length) ?? name).replace(/(_jll)?$/, "_jll");
      const request = { name: jll, requirements, keeper: asker.jll?.keeper ?? keeper, isIndirect: Boolean(asker.jll) };
      const offers = await (await this.#julia()).inRegistry(request);
      if (offers.length > 0) return yield offers;
      const bounds = describeBounds(requirements);
      throw new CrossbakeError(
        "dependency-not-found",
        `Julia's registry has no ${jll}${bounds && ` that fits ${bounds}`}, which ${asker.name} needs.`,
        {
          hint: "Check the name, in which letter case matters, the bounds, and CROSSBAKE_JULIA_REGISTRY.",
          kind: "usage",
        },
      );
    }
    if (root === undefined) return yield* this.#nearby(wanted, asker);
    const [julia, { preferPublished }] = [await this.#julia(), this.context.settings];
    if (preferPublished) yield await julia.inRegistryIfReachable(name, requirements, keeper);
    const tree = await julia.inTree(root, name);
    yield* this.#nearby(wanted, asker, tree);
    if (!preferPublished) yield await julia.inRegistryIfReachable(name, requirements, keeper);
    // An older version would only hide the fault of today's.
    if (tree.failure && tree.offers.length === 0) throw tree.failure;
    for await (const past of julia.inHistory(root, name, requirements)) yield onlyNamed(past, name);
  }

  async *#nearby({ name, path }: Requirement, asker: Offer, tree?: InTree): AsyncGenerator<Offer[]> {
    const named = (offers: Offer[]): Offer[] => onlyNamed(offers, name);
    if (path !== undefined) {
      const offers = await this.#atPath(path);
      if (named(offers).length > 0) return yield named(offers);
      throw new CrossbakeError("dependency-not-found", `${path} holds ${offers[0]?.name}, not ${name}.`, {
        hint: "Change the dependency's name or its path.",
        kind: "usage",
      });
    }
    if (asker.recipe) {
      yield named(await this.#recipesIn(asker.origin)).filter(({ recipe }) => recipe !== asker.recipe);
    } else {
      // What was published together belongs together.
      yield named(await this.#published(dirname(asker.origin), name, true));
    }
    yield named(tree?.offers ?? []);
    for (const collection of this.collectionsFor(asker)) {
      const key = `${packageKey(name)} in ${collection}`;
      const find = await this.context.once(this, `finder in ${collection}`, () => finderIn(collection));
      const file = await this.context.once(this, key, () => find(name));
      // The folder's name will do where the recipe spells its own differently.
      const offers = file && !tree?.files.includes(file) ? await this.#recipesIn(file) : [];
      yield named(offers).length > 0 ? named(offers) : offers;
    }
    for (const index of readIndexSetting()) yield named(await this.#published(index, name, false));
  }

  collectionsFor({ recipe }: Offer): string[] {
    const siblings = recipe ? [dirname(dirname(recipe.file)), dirname(recipe.file)] : [];
    return [...new Set([...siblings, ...recipeCollections(this.context.settings.cwd)])];
  }

  async #atPath(path: string): Promise<Offer[]> {
    const status = /^https?:/.test(path) ? undefined : await unlessMissing(stat(path));
    const isManifest =
      /^https?:/.test(path) || (status?.isFile() && /\.v\d.*\.json$|^manifest\.json$/.test(basename(path)));
    if (isManifest) return [await this.#manifestAt(path)];
    const file = status?.isFile() ? path : await recipeFileIn(path);
    if (file) return this.#recipesIn(file);
    throw new CrossbakeError("dependency-not-found", `There is no recipe or manifest at ${path}.`, {
      hint: "A dependency's path is relative to its recipe, and names a recipe's folder or a <name>.v<version>.json.",
      kind: "usage",
    });
  }

  /** Loaded late, with the evaluator. */
  #julia(): Promise<JuliaPlaces> {
    return this.context.once(this, "Julia's places", async () => {
      const { JuliaPlaces } = await import("./julia-places.ts");
      return new JuliaPlaces(this.context, (file) => this.#recipesIn(file));
    });
  }

  #recipesIn(file: string): Promise<Offer[]> {
    return this.context.once(this, file, async () => (await readRecipeFile(this.context.store, file)).map(offerOf));
  }

  async #published(index: string, name: string, mayBeAbsent: boolean): Promise<Offer[]> {
    const locations = await manifestsInIndex(this.context.store, index, name, { mayBeAbsent });
    return Promise.all(locations.map((location) => this.#manifestAt(location)));
  }

  #manifestAt(origin: string): Promise<Offer> {
    return this.context.once(this, `manifest ${origin}`, async () => {
      const manifest = await fetchManifest(this.context.store, origin);
      return { name: manifest.name, version: manifest.version, origin, manifest };
    });
  }
}

function onlyNamed(offers: readonly Offer[], name: string): Offer[] {
  return offers.filter((offer) => packageKey(offer.name) === packageKey(name));
}
