import { sha256, shippedPath } from "@crossbake/core";
import type { Recipe, Source } from "@crossbake/recipe";

const SDK = /\/MacOSX[\d.]+(\.sdk)?\.(tar(\.\w+)?|zip)$/;

/** The recipe for a platform that is not Apple's. Scripts move the SDK's file on every platform, so an empty one stays. */
export function withoutAppleSdk(recipe: Recipe): Recipe {
  const isSdk = (source: Source): boolean => "sha256" in source && SDK.test(source.url);
  if (!recipe.sources.some(isSdk)) return recipe;
  const empty = { url: shippedPath("packages/julia/shell/no-sdk"), sha256: sha256(""), mirrors: [] };
  const sources = recipe.sources.flatMap((source) =>
    isSdk(source) ? (source.type === "file" ? { ...source, ...empty } : []) : source,
  );
  return { ...recipe, sources };
}
