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

/** Gives the `platforms` of a product or dependency their canonical spelling. */
export function normaliseFilter(written: readonly PlatformLike[] | undefined, owner: Field): PlatformFilter {
  return written?.map((entry, index) =>
    owner.at("platforms", index).check(() => {
      const pattern = canonicalPattern(entry);
      // A mistyped glob would silently drop its product or dependency. One about tags cannot be judged here.
      if (isGlob(pattern) && !/\+|cxx|gfortran/.test(pattern)) parsePlatformList([pattern], everyPlatform());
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
