import { CrossbakeError } from "@crossbake/core";
import { convertBuild, type JuliaBuild } from "./convert.ts";
import { Downloads } from "./downloads.ts";
import { asRecipeError, Unsupported } from "./errors.ts";
import { runRecipe } from "./evaluate/run.ts";
import type { Snapshot } from "./history/snapshot.ts";
import { Repository } from "./repository.ts";

export interface Reading {
  /** Stands in for the work tree. */
  snapshot?: Snapshot;
  downloads?: Downloads;
}

/** Evaluates a `build_tarballs.jl`. A call for no platform at all builds nothing, and is left out. */
export function readJuliaBuilds(file: string, { snapshot, downloads = new Downloads() }: Reading = {}): JuliaBuild[] {
  const builds: JuliaBuild[] = [];
  try {
    const repository = new Repository(file, snapshot);
    runRecipe(repository, downloads, (values, keywords) => {
      const { origin, ...build } = convertBuild(values, keywords, repository);
      const more = { commit: snapshot?.commit, listsSources: downloads.postponed || undefined };
      builds.push({ ...build, origin: { ...origin, ...more, treeRoot: snapshot?.root ?? origin.treeRoot } });
    });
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
