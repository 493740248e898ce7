import {
  canonicalPattern,
  isGlob,
  type Platform,
  type PlatformFilter,
  type PlatformLike,
  parsePlatformList,
  supportedPlatforms,
} from "@crossbake/platform";
import type { Field } from "./problem.ts";
import { listOf, type OneOrMany } from "./shorthand.ts";

/** One text may list several, as on the command line. */
export function platformsIn(written: OneOrMany<PlatformLike>): PlatformLike[] {
  return typeof written === "string" ? written.trim().split(/[\s,]+/) : listOf(written);
}

/** Gives the `platforms` of a product or dependency their canonical spelling. */
export function normaliseFilter(written: OneOrMany<PlatformLike> | undefined, owner: Field): PlatformFilter {
  if (written === undefined) return undefined;
  return platformsIn(written).map((entry, index) =>
    owner.at("platforms", index).check(() => {
      const pattern = canonicalPattern(entry);
      // A mistyped glob would silently drop its product or dependency. One about tags cannot be judged here.
      if (isGlob(pattern) && !/\+|cxx|gfortran/.test(pattern))
        parsePlatformList([pattern], supportedPlatforms({ all: true }));
      return pattern;
    }),
  );
}

let supported: readonly Platform[] | undefined;

/** Parsed once, since planning reads hundreds of recipes. */
export function everyPlatform(): readonly Platform[] {
  supported ??= supportedPlatforms();
  return supported;
}
