export type { BuildReport } from "@crossbake/builder";
export { CrossbakeError } from "@crossbake/core";
export {
  type AnyPlatform,
  anyPlatform,
  type ConcretePlatform,
  expandCxxstringAbis,
  expandGfortranVersions,
  expandMicroarchitectures,
  hostPlatform,
  type Platform,
  parsePlatform,
  platformsMatch,
  selectPlatform,
  supportedPlatforms,
  triplet,
} from "@crossbake/platform";
export {
  archiveSource,
  bash,
  buildDependency,
  type DependencyInput,
  defineRecipe,
  dependency,
  directorySource,
  executableProduct,
  fileProduct,
  fileSource,
  frameworkProduct,
  gitSource,
  hostBuildDependency,
  libraryProduct,
  type ProductInput,
  type RecipeInput,
  runtimeDependency,
  type SourceInput,
} from "@crossbake/recipe";
export { type BuildOptions, buildTarballs } from "./build.ts";
