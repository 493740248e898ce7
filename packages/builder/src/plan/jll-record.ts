import type { ManifestJulia } from "@crossbake/artifact";
import { filterAllows } from "@crossbake/platform";
import { isNeededToRun } from "./closure.ts";
import type { RecipeNode } from "./graph.ts";

/** What the manifest keeps of a Julia recipe, so that its JLL can be written without it. */
export function jllRecordOf({ offer, platform }: RecipeNode): ManifestJulia | undefined {
  const { julia } = offer.recipe;
  if (!julia) return undefined;
  const { juliaCompat: compat, lazyArtifacts: lazy, initBlock, augmentPlatformBlock } = julia;
  const packages = julia.dependencies
    .filter((dependency) => isNeededToRun(dependency) && filterAllows(dependency.platforms, platform))
    .map(({ name, uuid, compat, topLevel }) => ({ name, uuid, compat, topLevel: topLevel || undefined }));
  return { compat, lazy, initBlock, augmentPlatformBlock, packages };
}
