import { CrossbakeError } from "@crossbake/core";
import { hostPlatform } from "./host.ts";
import { platformsMatch } from "./match.ts";
import { parsePlatform } from "./parse.ts";
import { supportedPlatforms } from "./targets.ts";
import { baseTriplet, isConcrete, triplet, uniquePlatforms } from "./triplet.ts";
import type { Platform, PlatformLike } from "./types.ts";

const ALL = "all";

/** Canonical triplets and globs; `undefined` lets every platform through. */
export type PlatformFilter = readonly string[] | undefined;

/**
 * Reads platforms as people type them: apart by commas or spaces, in any case, with `host`, `all` and globs.
 * A glob picks from `choices`; a triplet stands for itself.
 */
export function parsePlatformList(words: readonly string[], choices: readonly Platform[]): Platform[] {
  const patterns = words.flatMap((word) => word.split(/[\s,]+/)).filter(Boolean);
  if (words.length > 0 && patterns.length === 0) {
    throw new CrossbakeError("invalid-triplet", "The list of platforms is empty.", {
      hint: "Name at least one platform, or leave the list out.",
      kind: "usage",
    });
  }
  return uniquePlatforms(patterns.flatMap((pattern) => platformsNamedBy(pattern, choices)));
}

export function platformsNamedBy(written: PlatformLike, choices: readonly Platform[]): Platform[] {
  const pattern = canonicalPattern(written);
  if (pattern === ALL) return supportedPlatforms({ all: true });
  if (!isGlob(pattern)) return [parsePlatform(pattern)];
  const matches = choices.filter((choice) => globMatches(pattern, choice));
  if (matches.length > 0) return matches;
  const names = (platforms: readonly Platform[]): string => platforms.map((one) => triplet(one)).join(", ");
  const others = supportedPlatforms({ all: true }).filter((platform) => globMatches(pattern, platform));
  throw new CrossbakeError("no-platform-matches", `No platform matches ${JSON.stringify(pattern)}.`, {
    hint: `A glob picks from ${names(choices)}.${others.length > 0 ? ` Name ${names(others)} in full.` : ""}`,
    kind: "usage",
  });
}

/** Gives a triplet, a platform value or `host` its canonical spelling, and tidies a glob. */
export function canonicalPattern(written: PlatformLike): string {
  // A value may have been put together by hand, so it is checked like text.
  const text = (typeof written === "string" ? written : triplet(written)).trim().toLowerCase();
  if (text === "host") return baseTriplet(hostPlatform());
  return text === ALL || isGlob(text) ? text : triplet(text);
}

export function filterAllows(filter: PlatformFilter, platform: Platform): boolean {
  return (
    filter?.some((pattern) => {
      if (pattern === ALL) return true;
      if (isGlob(pattern)) return globMatches(pattern, platform);
      const entry = parsePlatform(pattern);
      // Sanitized and plain code do not mix, so here a missing tag is no wildcard.
      return !isConcrete(entry) || (platformsMatch(entry, platform) && entry.tags.sanitize === platform.tags.sanitize);
    }) ?? true
  );
}

export function isGlob(pattern: string): boolean {
  return /[*?]/.test(pattern);
}

/** A glob may leave the tags out: `*-linux-gnu` takes `x86_64-linux-gnu-cxx11`. */
function globMatches(glob: string, platform: Platform): boolean {
  return wildcardsMatch(glob, triplet(platform)) || wildcardsMatch(glob, baseTriplet(platform));
}

/** Not a regular expression, which backtracks exponentially on a glob with many stars. */
function wildcardsMatch(glob: string, text: string): boolean {
  let [inGlob, inText, lastStar, starEnd] = [0, 0, -1, 0];
  while (inText < text.length) {
    if (glob[inGlob] === "*") [lastStar, starEnd] = [inGlob++, inText];
    else if (glob[inGlob] === "?" || glob[inGlob] === text[inText]) [inGlob, inText] = [inGlob + 1, inText + 1];
    else if (lastStar >= 0) [inGlob, inText] = [lastStar + 1, ++starEnd];
    else return false;
  }
  return /^\**$/.test(glob.slice(inGlob));
}
