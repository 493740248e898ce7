import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import type { BuildReport } from "@crossbake/builder";
import { asCrossbakeError } from "@crossbake/core";
import { needsDelegate } from "@crossbake/delegate/needed";
import { type PlatformLike, triplet } from "@crossbake/platform";
import { findRecipeFile, normaliseRecipes, type RecipeShorthand } from "@crossbake/recipe";

/** The options of `crossbake build`. */
export interface BuildOptions {
  /** Triplets, globs or platform values, in place of the recipe's. */
  platforms?: readonly PlatformLike[];
  /** Defaults to `products`. */
  out?: string;
  /** What relative paths start from, also those in a recipe that is given as a value. */
  cwd?: string;
  jobs?: number;
  force?: boolean;
  skipAudit?: boolean;
  skipTest?: boolean;
  offline?: boolean;
  locked?: boolean;
  inMemory?: boolean;
  preferPublished?: boolean;
}

/**
 * Builds a recipe, given as a value or as `crossbake build` takes it, and prints nothing.
 * Resolves to the `--json` document, also where builds failed. Rejects with a `CrossbakeError` where none could start.
 */
export async function buildTarballs(
  recipe: string | RecipeShorthand | readonly RecipeShorthand[],
  options: BuildOptions = {},
): Promise<BuildReport> {
  // Loaded late: most importers are recipes, which build nothing themselves.
  const [build, { keepWithinLimits, openStore, readStoreLimits }] = await Promise.all([
    import("@crossbake/builder"),
    import("@crossbake/store"),
  ]);
  const { platforms = [], out = "products", jobs = availableParallelism(), offline } = options;
  const { force, skipAudit, skipTest, locked, inMemory, preferPublished } = options;
  const cwd = resolve(options.cwd ?? ".");
  const settings = { out: resolve(cwd, out), cwd, jobs, force, skipAudit, skipTest, locked, inMemory, preferPublished };
  const limits = readStoreLimits();
  const store = await openStore({ offline, emit: () => {} });
  try {
    const recipes =
      typeof recipe === "string"
        ? await build.readRecipeFile(store, await findRecipeFile(recipe, cwd))
        : await normaliseRecipes(recipe, join(cwd, "build_tarballs"));
    const triplets = platforms.map((platform) => (typeof platform === "string" ? platform : triplet(platform)));
    if (needsDelegate()) {
      return await (await import("@crossbake/delegate")).buildDelegated(store, recipes, triplets, settings);
    }
    const wanted = build.wantedBuilds(recipes, triplets);
    const results = await build.withContext(store, settings, async (context) =>
      build.runPlan(context, await build.planBuilds(context, wanted, recipes)),
    );
    await keepWithinLimits(store, limits);
    return build.reportOf(results);
  } catch (error) {
    throw asCrossbakeError(error);
  } finally {
    await store.close();
  }
}
