import { posix } from "node:path";
import { buildFor, type Manifest } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { anyPlatform, supportedPlatforms } from "@crossbake/platform";
import type { Chosen } from "./prefix.ts";

/** For each platform, the build that all its machines can run, since package managers know no microarchitectures. */
export function baselineBuilds(location: string, manifest: Manifest): Chosen[] {
  const forAll = Object.keys(manifest.builds).length === 1 && buildFor(location, manifest, { platform: anyPlatform() });
  if (forAll) return [{ platform: anyPlatform(), build: forAll }];
  const chosen = supportedPlatforms({ all: true }).flatMap((platform) => {
    const build = buildFor(location, manifest, { platform });
    return build ? [{ platform, build }] : [];
  });
  if (chosen.length > 0) return chosen;
  throw new CrossbakeError("wrong-platform", `${manifest.name} has no build that all machines of a kind can run.`, {
    hint: "Package managers cannot choose by microarchitecture. Build platforms without a march tag too.",
  });
}

/** The variable of each executable product, by its command's name. */
export function commandsOf(builds: readonly Manifest["builds"][string][]): Map<string, string> {
  const products = builds.flatMap(({ products }) => Object.entries(products));
  const executables = products.filter(([, { type }]) => type === "executable");
  return new Map(executables.map(([variable, { path }]) => [posix.basename(path).replace(/\.exe$/i, ""), variable]));
}
