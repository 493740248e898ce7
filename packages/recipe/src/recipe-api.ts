// What a recipe gets from `import … from "crossbake"`, whether or not the package is installed beside it.
import { pathToFileURL } from "node:url";
import { shippedPath } from "@crossbake/core";

export {
  anyPlatform,
  expandCxxstringAbis,
  expandGfortranVersions,
  expandMicroarchitectures,
  hostPlatform,
  parsePlatform,
  platformsMatch,
  selectPlatform,
  supportedPlatforms,
  triplet,
} from "@crossbake/platform";
export { bash } from "./bash.ts";
export * from "./constructors.ts";

/** Building lives floors above this one, so it is reached through the finished package. */
export async function buildTarballs(...parameters: unknown[]): Promise<unknown> {
  const api = await import(pathToFileURL(shippedPath("dist", "index.js")).href);
  return api.buildTarballs(...parameters);
}
