import type { Manifest, ManifestBuild } from "@crossbake/artifact";
import type { CrossbakeError } from "@crossbake/core";
import type { Platform } from "@crossbake/platform";
import type { Dependency, Recipe } from "@crossbake/recipe";
import type { Toolchain } from "@crossbake/toolchain";

export interface Wanted {
  recipe: Recipe;
  platform: Platform;
  /** Whether the recipe lists the platform, and the user did not name it. */
  isOwn?: boolean;
}

/** One version of a package: a recipe to build, or a manifest of what was built. */
export type Offer = { name: string; version: string; origin: string; jll?: Jll } & (
  | { recipe: Recipe }
  | { manifest: Manifest; recipe?: undefined }
);

/** What a package from Julia's registry has beside its manifest. */
interface Jll {
  /** The recipe whose lock pins it. */
  keeper: Recipe;
  /** Of each tarball, by triplet. */
  urls: Record<string, string[]>;
}

/** One link of the chain from a requested build to a dependency. */
export interface Step {
  key: string;
  offer: Offer;
  triplet: string;
}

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

/** Whether a package's dependencies go by BinaryBuilder's rules. */
export function followsJulia({ recipe, jll }: Offer): boolean {
  return Boolean(recipe?.julia ?? jll);
}

export function offerOf(recipe: Recipe): RecipeNode["offer"] {
  return { name: recipe.name, version: recipe.version, origin: recipe.file, recipe };
}

export function describeChain(chain: readonly { name: string }[]): string {
  return chain.map(({ name }) => name).join(" → ");
}
