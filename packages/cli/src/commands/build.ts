import { planBuilds, readRecipeFile, runPlan, wantedBuilds } from "@crossbake/build";
import { findRecipeFile } from "@crossbake/recipe";
import type { Command } from "commander";
import { addBuildOptions, type BuildOptions, withBuildContext } from "../build-options.ts";
import { printResults } from "../build-results.ts";

export function register(program: Command): void {
  const command = program
    .command("build")
    .description("build a recipe, and its dependencies, into tarballs")
    .argument("<recipe>", "a file, its folder, or a name in ./recipes or the shipped collection")
    .argument("[triplets...]", "platforms in place of the recipe's: triplets, globs or host");
  addBuildOptions(command)
    .option("--force", "build even what is cached")
    .option("--in-memory", "keep the sources and the build folder on a tmpfs")
    .action(build);
}

async function build(name: string, triplets: string[], options: BuildOptions): Promise<void> {
  const file = await findRecipeFile(name, process.cwd());
  const results = await withBuildContext(options, async (context) => {
    const recipes = await readRecipeFile(context.store, file);
    return runPlan(context, await planBuilds(context, wantedBuilds(recipes, triplets), recipes));
  });
  printResults(results, options);
}
