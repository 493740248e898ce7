import { relative, sep } from "node:path";
import {
  type PendingBuild,
  type Plan,
  pendingStages,
  planBuilds,
  readRecipeFile,
  wantedBuilds,
} from "@crossbake/builder";
import { shellQuote, shippedPath } from "@crossbake/core";
import { findRecipeFile, type Recipe } from "@crossbake/recipe";
import { type Command, Option } from "commander";
import pLimit from "p-limit";
import { addCacheOptions, addStoreOptions, type BuildOptions, withBuildContext } from "../build-options.ts";
import { printJson } from "../output.ts";

type Stages = PendingBuild[][];

const FORMATS = {
  json: (stages: Stages, skipped: Plan["skipped"]): object => ({
    ok: true,
    stages,
    ...(skipped.length > 0 && { skipped }),
  }),
  // Each stage is the `matrix` of one job.
  github: (stages: Stages): object => ({ stages: stages.map((include) => ({ include })) }),
  buildkite: (stages: Stages): object => ({
    steps: stages.flatMap((stage, index) => [...(index > 0 ? ["wait"] : []), ...stage.map(buildkiteStep)]),
  }),
};

const READ_AT_ONCE = 8;

interface Options extends BuildOptions {
  platforms?: string;
  format: keyof typeof FORMATS;
}

export function register(program: Command): void {
  const command = program
    .command("plan")
    .description("print the builds that are not cached yet, in stages, for a CI system")
    .argument("<recipes...>", "files, folders or names")
    .option("--platforms <triplets>", "in place of the recipes' own")
    .addOption(new Option("--format <name>", "the document's form").choices(Object.keys(FORMATS)).default("json"))
    .option("--skip-audit", "plan for builds with this option")
    .option("--skip-test", "plan for builds with this option");
  addCacheOptions(addStoreOptions(command)).action(plan);
}

async function plan(names: string[], options: Options): Promise<void> {
  const cwd = process.cwd();
  const [stages, skipped] = await withBuildContext(options, async (context) => {
    const read = async (name: string): Promise<Recipe[]> =>
      readRecipeFile(context.store, await findRecipeFile(name, cwd));
    const recipes = (await pLimit(READ_AT_ONCE).map(names, read)).flat();
    const wanted = wantedBuilds(recipes, options.platforms === undefined ? [] : [options.platforms]);
    const planned = await planBuilds(context, wanted, recipes);
    return [await pendingStages(context, planned), planned.skipped] as const;
  });
  // Another machine has the checkout, and Crossbake, in other places.
  const portable = new Map<string, string>();
  for (const file of new Set(stages.flat().map((build) => build.file))) {
    const [shipped = ""] = relative(shippedPath("recipes"), file).split(sep);
    portable.set(file, shipped === ".." ? `./${relative(cwd, file).replaceAll(sep, "/")}` : shipped);
  }
  printJson(
    FORMATS[options.format](
      stages.map((stage) => stage.map((build) => ({ ...build, file: portable.get(build.file) ?? "" }))),
      skipped,
    ),
  );
}

function buildkiteStep({ recipe, file, triplet }: PendingBuild): object {
  // Buildkite expands $ in a pipeline, unless it is doubled.
  const command = ["npx", "crossbake", "build", file, triplet]
    .map(shellQuote)
    .join(" ")
    .replaceAll("$", () => "$$");
  return { label: `${recipe} ${triplet}`, command, artifact_paths: "products/*" };
}
