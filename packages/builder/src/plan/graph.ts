import type { Manifest, ManifestBuild } from "@crossbake/artifact";
import type { CrossbakeError } from "@crossbake/core";
import type { Platform } from "@crossbake/platform";
import type { Dependency, Recipe } from "@crossbake/recipe";
import type { Toolchain } from "@crossbake/toolchain";

export interface Wanted {
  recipe: Recipe;
  platform: Platform;
}

/** One version of a package: a recipe to build, or a manifest of what was built. */
export type Offer = { name: string; version: string; origin: string } & (
  | { recipe: Recipe }
  | { manifest: Manifest; recipe?: undefined }
);

export type Requirement = Pick<Dependency, "type" | "name" | "compat" | "buildVersion" | "path">;

export interface Edge {
  requirement: Requirement;
  /** Absent for a run-time dependency that was not found, or that itself needs this package. */
  node?: PackageNode;
}

/** A package for one platform, with its dependencies resolved. */
export interface PackageNode {
  offer: Offer;
  platform: Platform;
  triplet: string;
  /** For an offer that is a manifest. */
  published?: ManifestBuild;
  edges: Edge[];
  /** What is installed in `$prefix` and in `$host_prefix`, and what users have beside the package. */
  closures: Record<"target" | "host" | "runtime", PackageNode[]>;
  /** Why it cannot be built. */
  error?: CrossbakeError;
}

export interface RecipeNode extends PackageNode {
  offer: Offer & { recipe: Recipe };
  toolchain: Toolchain;
}

export function isRecipeNode(node: PackageNode): node is RecipeNode {
  return node.offer.recipe !== undefined;
}

export function offerOf(recipe: Recipe): RecipeNode["offer"] {
  return { name: recipe.name, version: recipe.version, origin: recipe.file, recipe };
}

export function describeChain(chain: readonly { name: string }[]): string {
  return chain.map(({ name }) => name).join(" → ");
}
