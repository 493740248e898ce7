import { hasErrorCode } from "@crossbake/core";
import {
  isConcrete,
  microarchitectureOf,
  type Platform,
  parsePlatformList,
  platformsMatch,
  selectPlatform,
  supportedPlatforms,
  triplet,
  uniquePlatforms,
} from "@crossbake/platform";
import type { Recipe } from "@crossbake/recipe";
import { DEFAULT_ABI } from "@crossbake/toolchain";
import type { Wanted } from "./graph.ts";

/** The build of a dependency that suits a build for `consumer`, whose untagged parts mean the defaults. */
export function selectForConsumer(candidates: readonly Platform[], consumer: Platform): Platform | undefined {
  if (!isConcrete(consumer)) return selectPlatform(candidates, consumer);
  const near = candidates.filter(
    ({ arch, os, tags }) =>
      // Sanitized and plain code do not mix.
      arch === "any" || (arch === consumer.arch && os === consumer.os && tags.sanitize === consumer.tags.sanitize),
  );
  const full = { ...consumer, tags: { ...DEFAULT_ABI, march: microarchitectureOf(consumer).name, ...consumer.tags } };
  return selectPlatform(
    near.filter((candidate) => platformsMatch(candidate, full)),
    consumer,
  );
}

/** Pairs recipes with platforms: their own, or those that `words` name in their place. */
export function wantedBuilds(recipes: readonly Recipe[], words: readonly string[]): Wanted[] {
  if (words.length === 0)
    return recipes.flatMap((recipe) => recipe.platforms.map((platform) => ({ recipe, platform, isOwn: true })));
  const platforms = namedPlatforms(words, recipes);
  const wanted = new Map<string, Wanted>();
  for (const recipe of recipes) {
    for (const platform of platforms) {
      // Of several recipes for one package, each platform goes to the one that lists it.
      const key = [recipe.name, recipe.version, triplet(platform)].join("\0");
      const earlier = wanted.get(key);
      const lists = (candidate: Recipe): boolean => selectPlatform(candidate.platforms, platform) !== undefined;
      if (!earlier || (!lists(earlier.recipe) && lists(recipe))) wanted.set(key, { recipe, platform });
    }
  }
  return [...wanted.values()];
}

/** A glob picks from the supported platforms, or else from the recipes' own, which may have tags. */
function namedPlatforms(words: readonly string[], recipes: readonly Recipe[]): Platform[] {
  try {
    return parsePlatformList(words, supportedPlatforms());
  } catch (error) {
    if (!hasErrorCode(error, "no-platform-matches")) throw error;
    return parsePlatformList(words, uniquePlatforms([...supportedPlatforms(), ...recipes.flatMap((r) => r.platforms)]));
  }
}
