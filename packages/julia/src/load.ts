import { resolve } from "node:path";
import { CrossbakeError, type Emit } from "@crossbake/core";
import { normaliseRecipes, type Recipe } from "@crossbake/recipe";
import { convertBuild, type JuliaBuild } from "./convert.ts";
import { asRecipeError, Unsupported } from "./errors.ts";
import { runRecipe } from "./evaluate/run.ts";
import { Repository } from "./repository.ts";

/** Evaluates a `build_tarballs.jl`. A call for no platform at all builds nothing, and is left out. */
export function readJuliaBuilds(file: string): JuliaBuild[] {
  const repository = new Repository(file);
  const builds: JuliaBuild[] = [];
  try {
    runRecipe(file, repository, (values, keywords) => void builds.push(convertBuild(values, keywords, repository)));
  } catch (error) {
    throw error instanceof Unsupported ? asRecipeError(error, file) : error;
  }
  const real = builds.filter(({ input }) => input.platforms.length > 0);
  if (real.length > 0) return real;
  throw new CrossbakeError("invalid-recipe", `${file}: build_tarballs is never called with a platform.`, {
    hint: "Name the build_tarballs.jl itself, and not a file that it includes.",
    kind: "usage",
    cause: new Unsupported("a recipe that builds nothing"),
  });
}

export async function loadJuliaRecipes(path: string, emit: Emit): Promise<Recipe[]> {
  const file = resolve(path);
  const builds = readJuliaBuilds(file);
  const inputs = builds.map(({ input }) => input);
  const recipes = await normaliseRecipes(inputs.length === 1 ? inputs[0] : inputs, file);
  warnOfIgnored(builds, file, emit);
  return recipes.map((recipe, index) => ({ ...recipe, julia: builds[index]?.origin }));
}

export function warnOfIgnored(builds: readonly JuliaBuild[], file: string, emit: Emit): void {
  const ignored = [...new Set(builds.flatMap((build) => build.ignored))];
  if (ignored.length > 0)
    emit({ type: "warning", message: `${file}: Crossbake does not honour ${ignored.join(", ")}.` });
}
