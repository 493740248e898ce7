import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { manifestName } from "@crossbake/artifact";
import {
  type BuildResult,
  type Plan,
  planBuilds,
  type RunContext,
  readRecipeFile,
  runPlan,
  wantedBuilds,
} from "@crossbake/builder";
import { asCrossbakeError, CrossbakeError } from "@crossbake/core";
import { findRecipeFile, type Recipe } from "@crossbake/recipe";
import { type Command, Option } from "commander";
import { addBuildOptions, type BuildOptions, parseBuildNumber, withBuildContext } from "../build-options.ts";
import { type Deployment, printResults } from "../build-results.ts";
import { withStore } from "../context.ts";
import { keepHeapSmall } from "../memory.ts";

interface Options extends BuildOptions {
  deploy?: string;
  draft?: boolean;
  register?: string | boolean;
  skipBuild?: boolean;
  buildNumber?: number;
  metaJson?: string;
  queue?: string;
}

export function register(program: Command): void {
  const command = program
    .command("build")
    .description("build a recipe, and its dependencies, into tarballs")
    .argument("<recipe>", "a file, its folder, or a name in ./recipes or the shipped collection")
    .argument("[triplets...]", "platforms in place of the recipe's: triplets, globs or host");
  addBuildOptions(command)
    .option("--force", "build even what is cached")
    .option("--in-memory", "keep the sources and the build folder on a tmpfs")
    .addOption(new Option("--queue <url>", "have workers build: redis://HOST:PORT").conflicts("debug"))
    .option("--deploy <local|owner/repo>", "then write a JLL beside the tarballs, or upload them to a GitHub release")
    .option("--draft", "leave that release unpublished, for other machines to add to")
    .option(
      "--register [owner/repo]",
      "then open the pull request to a Julia registry; write --register=owner/repo (default: General)",
    )
    .option(
      "--build-number <n>",
      "the N of the deployed version x.y.z+N (default: 0, or the registry's next)",
      parseBuildNumber,
    )
    .option("--skip-build", "deploy what --out holds already")
    .option("--meta-json [file]", "only describe the recipe as BinaryBuilder does; write --meta-json=FILE to append")
    .action(build);
}

async function build(name: string, triplets: string[], options: Options): Promise<void> {
  if (options.skipBuild && options.deploy === undefined) {
    throw new CrossbakeError("usage", "--skip-build leaves nothing to do.", {
      hint: "Give --deploy too.",
      kind: "usage",
    });
  }
  if (options.deploy !== undefined || options.draft || options.register)
    (await import("@crossbake/publish")).checkDeployment(options.deploy, options);
  const file = await findRecipeFile(name, process.cwd());
  if (options.metaJson !== undefined) return describe(file, triplets, options.metaJson);
  const [results, deployment, skipped] = await withBuildContext(options, async (context) => {
    const recipes = await readRecipeFile(context.store, file);
    const wanted = wantedBuilds(recipes, triplets);
    keepHeapSmall();
    const plan = options.skipBuild ? undefined : await planBuilds(context, wanted, recipes);
    const results = plan ? await run(context, plan, options) : [];
    return [results, await deployAll(context, recipes, results, options), plan?.skipped] as const;
  });
  printResults(results, options, deployment, skipped);
}

async function run(context: RunContext, plan: Plan, { queue }: Options): Promise<BuildResult[]> {
  if (queue === undefined) return runPlan(context, plan);
  const { withQueue } = await import("@crossbake/builder/submitter");
  return withQueue(context, queue, (delegate) => runPlan(context, plan, { delegate }));
}

/** One line for each recipe, on standard output or appended to a file. */
async function describe(file: string, triplets: string[], destination: string): Promise<void> {
  const { metaJsonOf } = await import("@crossbake/publish");
  const wanted = wantedBuilds(await withStore({}, (store) => readRecipeFile(store, file)), triplets);
  const lines = [...new Set(wanted.map(({ recipe }) => recipe))].map((recipe) => {
    const platforms = wanted.filter((build) => build.recipe === recipe).map(({ platform }) => platform);
    return `${JSON.stringify(metaJsonOf(recipe, platforms))}\n`;
  });
  if (destination === "-") process.stdout.write(lines.join(""));
  else await appendFile(destination, lines.join(""));
}

/** Half a release is worse than none, so any failed build keeps all from being deployed. */
async function deployAll(
  { store, settings }: RunContext,
  recipes: readonly Recipe[],
  results: readonly BuildResult[],
  { deploy: target, buildNumber, ...options }: Options,
): Promise<Deployment | undefined> {
  if (target === undefined || results.some(({ error }) => error)) return undefined;
  const { deploy } = await import("@crossbake/publish");
  let deployed: string[] = [];
  try {
    for (const name of new Set(recipes.map(manifestName))) {
      deployed = deployed.concat(await deploy(store, join(settings.out, name), target, buildNumber, options));
    }
    return { deployed };
  } catch (error) {
    return { deployed, error: asCrossbakeError(error) };
  }
}
