import type { Requirement } from "./graph.ts";

export async function satisfies(version: string, { compat, buildVersion }: Requirement): Promise<boolean> {
  if (buildVersion !== undefined && buildVersion.split("+")[0] !== version.split("+")[0]) return false;
  // Loaded late: most dependencies have no bounds.
  return compat === undefined || (await import("semver/functions/satisfies.js")).default(version, compat);
}

/**
 * The offers that meet every requirement, the best first. That is the oldest that `compat` allows,
 * since the output then runs with all newer ones too; without bounds it is the newest.
 */
export async function acceptable<Offer extends { version: string }>(
  offers: readonly Offer[],
  requirements: readonly Requirement[],
): Promise<Offer[]> {
  const kept: Offer[] = [];
  for (const offer of offers) {
    const verdicts = await Promise.all(requirements.map((requirement) => satisfies(offer.version, requirement)));
    if (verdicts.every(Boolean)) kept.push(offer);
  }
  if (kept.length < 2) return kept;
  const { default: compare } = await import("semver/functions/compare.js");
  const direction = requirements.some(({ compat }) => compat !== undefined) ? 1 : -1;
  return kept.sort((left, right) => direction * compare(left.version, right.version));
}

export function describeBounds(requirements: readonly Requirement[]): string {
  const bounds = requirements.flatMap(({ compat, buildVersion }) => buildVersion ?? compat ?? []);
  return [...new Set(bounds)].join(" and ");
}
