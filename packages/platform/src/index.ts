export { expandCxxstringAbis, expandGfortranVersions, expandMicroarchitectures } from "./expand.ts";
export { hostPlatform } from "./host.ts";
export { parseLibraryName } from "./library-name.ts";
export { platformsMatch, selectPlatform } from "./match.ts";
export { microarchitectureOf, microarchitecturesFor } from "./microarchitectures.ts";
export { anyPlatform, parseConcretePlatform, parsePlatform } from "./parse.ts";
export {
  canonicalPattern,
  filterAllows,
  isGlob,
  type PlatformFilter,
  parsePlatformList,
  platformsNamedBy,
} from "./patterns.ts";
export { isKnownTo, supportedPlatforms, type Target, targetOf, withExtraPlatforms } from "./targets.ts";
export { clangTargetOf, hasGcc, hasSharedLibraries } from "./traits.ts";
export { baseTriplet, isConcrete, triplet, uniquePlatforms, withTags } from "./triplet.ts";
export type * from "./types.ts";
