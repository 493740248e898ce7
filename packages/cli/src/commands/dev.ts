import { readRecipeFile, wantedBuilds } from "@crossbake/builder";
import { buildIncrementally } from "@crossbake/builder/dev";
import { triplet } from "@crossbake/platform";
import { findRecipeFile } from "@crossbake/recipe";
import type { Command } from "commander";
import { addBuildOptions, type BuildOptions, onePlatform, withBuildContext } from "../build-options.ts";
import { printResults } from "../build-results.ts";

export function register(program: Command): void {
  const command = program
    .command("dev")
    .description("build a working tree with a recipe, keeping the build folder between runs")
    .argument("<recipe>", "a file, its folder, or a name in ./recipes or the shipped collection")
    .argument("<triplet>", "a triplet, or host")
    .option("--source <dir|ref>", "in place of the recipe's first source: a folder, a git ref, or REPOSITORY#REF")
    .option("--clean", "start with an empty build folder");
  addBuildOptions(command).action(dev);
}

async function dev(
  name: string,
  word: string,
  options: BuildOptions & { source?: string; clean?: boolean },
): Promise<void> {
  const platform = onePlatform(word);
  const file = await findRecipeFile(name, process.cwd());
  const results = await withBuildContext(options, async (context) => {
    const all = [];
    for (const wanted of wantedBuilds(await readRecipeFile(context.store, file), [triplet(platform)])) {
      all.push(...(await buildIncrementally(context, wanted, options)));
    }
    return all;
  });
  printResults(results, options);
}
