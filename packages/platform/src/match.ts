import { compareNumerically } from "@crossbake/core";
import { paddedVersion } from "./grammar.ts";
import { hostPlatform } from "./host.ts";
import { asPlatform } from "./parse.ts";
import { isConcrete, triplet } from "./triplet.ts";
import type { ConcretePlatform, Platform, PlatformLike } from "./types.ts";

const CAPPED_BY_HOST: ReadonlySet<string> = new Set(["os_version", "libstdcxx_version"]);

/** Whether two platforms agree on every key that both have. `any` matches everything. */
export function platformsMatch(first: PlatformLike, second: PlatformLike): boolean {
  const [left, right] = [asPlatform(first), asPlatform(second)];
  if (!isConcrete(left) || !isConcrete(right)) return true;
  return (
    left.arch === right.arch &&
    left.os === right.os &&
    Object.keys(left.tags).every((key) => !Object.hasOwn(right.tags, key) || tagsAgree(key, left, right))
  );
}

/** The candidate that suits `wanted` best: the match with the fewest unshared keys, then the greatest triplet. */
export function selectPlatform<P extends PlatformLike>(
  candidates: readonly P[],
  wanted: PlatformLike = hostPlatform(),
): P | undefined {
  const goal = asPlatform(wanted);
  const ranked = candidates
    .map((candidate) => ({ candidate, platform: asPlatform(candidate) }))
    .filter(({ platform }) => platformsMatch(platform, goal))
    .map(({ candidate, platform }) => ({ candidate, loss: unsharedKeys(platform, goal), text: triplet(platform) }))
    .sort((left, right) => left.loss - right.loss || Number(left.text < right.text) - Number(left.text > right.text));
  return ranked[0]?.candidate;
}

function tagsAgree(key: string, left: ConcretePlatform, right: ConcretePlatform): boolean {
  const [leftValue = "", rightValue = ""] = [left.tags[key], right.tags[key]];
  if (key === "julia_version") return minorVersion(leftValue) === minorVersion(rightValue);
  if (CAPPED_BY_HOST.has(key) && Boolean(left.isHost) !== Boolean(right.isHost)) {
    const order = compareNumerically(paddedVersion(leftValue), paddedVersion(rightValue));
    return left.isHost ? order >= 0 : order <= 0;
  }
  return leftValue === rightValue;
}

function minorVersion(version: string): string {
  return paddedVersion(version).split(".", 2).join(".");
}

function unsharedKeys(left: Platform, right: Platform): number {
  const [leftKeys, rightKeys] = [keysOf(left), keysOf(right)];
  const shared = leftKeys.filter((key) => rightKeys.includes(key));
  return leftKeys.length + rightKeys.length - 2 * shared.length;
}

function keysOf(platform: Platform): string[] {
  return isConcrete(platform) ? ["arch", "os", ...Object.keys(platform.tags)] : [];
}
