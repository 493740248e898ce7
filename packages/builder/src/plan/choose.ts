import { packageKey } from "@crossbake/artifact";
import { asCrossbakeError, CrossbakeError, nearestSpelling } from "@crossbake/core";
import { type Platform, parsePlatform, triplet, withExtraPlatforms } from "@crossbake/platform";
import { type Recipe, recipeNamesIn } from "@crossbake/recipe";
import { chooseToolchain } from "@crossbake/toolchain";
import { describeChain, followsJulia, type Offer, type Requirement, type Step } from "./graph.ts";
import type { Offers } from "./offers.ts";
import { selectForConsumer } from "./platforms.ts";
import { acceptable, describeBounds } from "./versions.ts";

export interface Choice {
  offer: Offer;
  platform: Platform;
}

/** What one package asks of another. */
export interface Need {
  requirements: Requirement[];
  /** The platforms that will do, the best first. */
  targets: readonly Platform[];
  /** From the build that was asked for, down to the asker. */
  chain: readonly Step[];
}

/** The package and platform that meet a need: those of the nearest place that has a fitting version. */
export async function choose(offers: Offers, need: Need): Promise<Choice> {
  const { requirements, targets, chain } = need;
  const asker = (chain.at(-1) as Step).offer;
  const wanted = requirements.find(({ path }) => path !== undefined) ?? (requirements[0] as Requirement);
  const way = describeChain([...chain.map(({ offer }) => offer), wanted]);
  // A Julia recipe goes on to what is published or earlier, where today's recipe is in its own way or cannot be built.
  const looksFurther = followsJulia(asker) && requirements.some(({ type }) => type !== "runtime");
  const seen: Offer[] = [];
  let passedOver: Choice | undefined;
  for await (const place of offers.byPlace(wanted, requirements, asker, keeperOf(chain))) {
    seen.push(...place);
    const fitting = await acceptable(place, requirements);
    const choices = fitting.flatMap((offer) => {
      const [platform] = targets.flatMap((target) => selectForConsumer(platformsOf(offer), target) ?? []);
      return platform ? { offer, platform } : [];
    });
    for (const choice of choices) {
      if (passedOver && !canBuild(passedOver) && choice.offer.recipe) return passedOver;
      if (!looksFurther || (canBuild(choice) && !(await isInOwnWay(choice, chain)))) return choice;
      passedOver ??= choice;
    }
    if (!fitting[0] || passedOver) continue;
    const has = [...new Set(fitting.flatMap(platformsOf).map(triplet))].join(", ");
    throw refusal(
      "dependency-platform",
      `${wanted.name} is not built for ${triplet(targets[0] as Platform)} (${way}).`,
      `${fitting[0].origin} has ${has}. Add the platform there, or limit the dependency with \`platforms\`.`,
    );
  }
  if (passedOver) return passedOver;
  const further = asker.recipe?.julia
    ? " Julia's registry and the tree's git history, if it is whole, were tried too."
    : "";
  if (seen.length > 0) {
    const has = [...new Set(seen.map(({ version, origin }) => `${version} in ${origin}`))].join(", ");
    throw refusal(
      "dependency-version",
      `No version of ${wanted.name} fits ${describeBounds(requirements)} (${way}).`,
      `There is ${has}. Change the bounds, or give the path of a version that fits.${further}`,
    );
  }
  const nearest = nearestSpelling(packageKey(wanted.name), await recipeNamesIn(offers.collectionsFor(asker)));
  const advice = "Put its recipe beside this one or in ./recipes, give the dependency a path, or set CROSSBAKE_INDEX.";
  throw refusal(
    "dependency-not-found",
    `The dependency ${wanted.name} was not found (${way}).`,
    (nearest ? `Did you mean ${nearest}?` : advice) + further,
  );
}

/** The nearest recipe that lies in a folder of the user's, and so can have a lock. */
function keeperOf(chain: readonly Step[]): Recipe {
  const recipes = chain.flatMap(({ offer }) => offer.recipe ?? []);
  return recipes.findLast(({ julia }) => !julia?.commit) ?? (recipes[0] as Recipe);
}

function canBuild({ offer, platform }: Choice): boolean {
  try {
    return !offer.recipe || Boolean(chooseToolchain(offer.recipe, platform));
  } catch (error) {
    if (asCrossbakeError(error).code === "unsupported-toolchain") return false;
    throw error;
  }
}

/** Whether a recipe would need the very build that waits for it, or a later one of its own. */
async function isInOwnWay({ offer, platform }: Choice, chain: readonly Step[]): Promise<boolean> {
  const above = chain.filter((step) => step.offer.name === offer.name);
  if (!offer.recipe || above.length === 0) return false;
  if (above.some((step) => step.offer.origin === offer.origin && step.triplet === triplet(platform))) return true;
  const { default: compare } = await import("semver/functions/compare.js");
  const needsItself = offer.recipe.dependencies.some(({ name }) => packageKey(name) === packageKey(offer.name));
  const isAsNew = (step: Step): boolean => compare(offer.version, step.offer.version) >= 0;
  return needsItself && above.some((step) => step.triplet === triplet(platform) && isAsNew(step));
}

function platformsOf(offer: Offer): readonly Platform[] {
  return offer.recipe
    ? withExtraPlatforms(offer.recipe.platforms)
    : Object.keys(offer.manifest.builds).map((text) => parsePlatform(text));
}

function refusal(code: string, message: string, hint: string): CrossbakeError {
  return new CrossbakeError(code, message, { hint, kind: "usage" });
}
