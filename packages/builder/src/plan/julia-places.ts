import { asCrossbakeError, hasErrorCode } from "@crossbake/core";
import { pastVersions, recipeFilesFor } from "@crossbake/julia";
import type { Recipe } from "@crossbake/recipe";
import { lockFileOf, pinnedGroup } from "@crossbake/shards";
import type { RunContext } from "../types.ts";
import type { Offer, Requirement } from "./graph.ts";
import { findJll, groupOf, type JllRequest } from "./jlls.ts";
import { acceptable } from "./versions.ts";

const OUT_OF_REACH = ["offline", "download-failed", "git-failed"];

export interface InTree {
  files: string[];
  offers: Offer[];
  /** Of the first file that does not load. */
  failure?: unknown;
}

/** Where only Julia's packages are found: in a tree of recipes, in the registry, and in the tree's history. */
export class JuliaPlaces {
  /** Set once the registry has failed to answer, so that a run waits for it only once. */
  #isCutOff = false;

  constructor(
    private readonly context: RunContext,
    private readonly recipesIn: (file: string) => Promise<Offer[]>,
  ) {}

  /** A tree keeps old versions too. One of those that no longer loads does not stand in the way of the others. */
  inTree(root: string, name: string): Promise<InTree> {
    return this.context.once(this, `${name} in the tree ${root}`, async () => {
      const files = recipeFilesFor(root, name);
      const loads = await Promise.allSettled(files.map(this.recipesIn));
      const offers = loads.flatMap((load) => (load.status === "fulfilled" ? load.value : []));
      return { files, offers, failure: loads.find((load) => load.status === "rejected")?.reason };
    });
  }

  async inRegistry(request: JllRequest): Promise<Offer[]> {
    const key = `${groupOf(request)} in ${lockFileOf(request.keeper)}`;
    const offer = await this.context.once(this, key, () => findJll(this.context, request));
    return offer ? [offer] : [];
  }

  /** The same, where sources can stand in for a registry that is out of reach. */
  async inRegistryIfReachable(name: string, requirements: readonly Requirement[], keeper: Recipe): Promise<Offer[]> {
    const { store, shards } = this.context;
    const request = { name, requirements, keeper, isIndirect: false };
    const isPinned = (await pinnedGroup(keeper, groupOf(request))) !== undefined;
    if (this.#isCutOff && !isPinned) return [];
    try {
      return await this.inRegistry(request);
    } catch (error) {
      if (!hasErrorCode(error, ...OUT_OF_REACH) || (isPinned && shards.pins.locked)) throw error;
      if (isPinned || !store.offline) {
        const message = `${name} cannot be had from Julia's registry, so its recipe is looked for. ${asCrossbakeError(error).message}`;
        await this.context.once(this, message, async () => store.emit({ type: "warning", message }));
      }
      this.#isCutOff ||= !hasErrorCode(error, "git-failed");
      return [];
    }
  }

  /** The past recipes that fit, the best first. Each is read only when the one before it did not do. */
  async *inHistory(root: string, name: string, requirements: readonly Requirement[]): AsyncGenerator<Offer[]> {
    const { store, once } = this.context;
    const versions = await once(this, `${name} in the past of ${root}`, () => pastVersions(store, root, name));
    for (const { address } of await acceptable(versions, requirements)) {
      try {
        yield await this.recipesIn(address);
      } catch (error) {
        if (!hasErrorCode(error, "invalid-recipe")) throw error;
      }
    }
  }
}
