import { join } from "node:path";
import { type Manifest, manifestName, readManifest } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { parsePlatform, parsePlatformList, triplet } from "@crossbake/platform";
import type { Recipe } from "@crossbake/recipe";
import { planBuilds } from "../plan/planner.ts";
import { wantedBuilds } from "../plan/platforms.ts";
import { runPlan } from "../schedule.ts";
import type { RunContext } from "../types.ts";
import { type Comparison, compareBuilds } from "./compare.ts";

export type { Difference } from "./trees.ts";

export interface Verdict extends Omit<Comparison, "status"> {
  triplet: string;
  status: Comparison["status"] | "failed";
  /** The SHA-256 of the manifest's main tarball, and that of the new one. */
  published: string;
  rebuilt?: string;
  error?: CrossbakeError;
}

export interface Claim {
  manifest: Manifest;
  location: string;
  /** All of the file that holds the manifest's recipe. */
  recipes: readonly Recipe[];
  /** Which of its platforms to check. None stands for all. */
  words: readonly string[];
}

/** Builds a manifest's package again and compares. The cache neither gives that package nor takes it. */
export async function verifyManifest(
  shared: RunContext,
  { manifest, location, recipes, words }: Claim,
): Promise<Verdict[]> {
  const builds = chosenBuilds(manifest, words);
  const out = await shared.store.temporaryFolder("rebuilt");
  // `force` keeps the compiler's cache away too.
  const context = { ...shared, settings: { ...shared.settings, force: true } };
  const own = recipes.filter((recipe) => manifestName(recipe) === manifestName(manifest));
  const plan = await planBuilds(context, wantedBuilds(own, [...builds.keys()]), recipes);
  const results = await runPlan(context, plan, { rebuildInto: out });
  const newLocation = join(out, manifestName(manifest));
  const verdicts: Verdict[] = [];
  for (const [triplet, record] of builds) {
    const { error } = results.findLast((result) => result.recipe === manifest.name && result.triplet === triplet) ?? {};
    const rebuilt = error ? undefined : (await readManifest(newLocation)).builds[triplet];
    const outcome = rebuilt
      ? await compareBuilds(context.store, { location, record }, { location: newLocation, record: rebuilt })
      : { status: "failed" as const, differences: [], notes: [], error };
    verdicts.push({ triplet, published: record.sha256, rebuilt: rebuilt?.sha256, ...outcome });
  }
  return verdicts;
}

function chosenBuilds({ name, builds }: Manifest, words: readonly string[]): Map<string, Manifest["builds"][string]> {
  const listed = Object.keys(builds);
  const chosen =
    words.length > 0 && words.join() !== "all"
      ? parsePlatformList(
          words,
          listed.map((text) => parsePlatform(text)),
        ).map(triplet)
      : listed;
  const absent = chosen.length === 0 ? "any platform" : chosen.find((text) => !listed.includes(text));
  if (absent === undefined) return new Map(Object.entries(builds).filter(([text]) => chosen.includes(text)));
  throw new CrossbakeError("no-platform-matches", `The manifest of ${name} has no build for ${absent}.`, {
    hint: listed.length > 0 ? `It has ${listed.join(", ")}.` : "Name the manifest that a build wrote.",
    kind: "usage",
  });
}
