import { planBuilds, readRecipeFile, wantedBuilds } from "@crossbake/builder";
import { explainPlan } from "@crossbake/builder/why";
import { findRecipeFile } from "@crossbake/recipe";
import type { Command } from "commander";
import { addCacheOptions, addStoreOptions, type BuildOptions, withBuildContext } from "../build-options.ts";
import { printJson, printNotes } from "../output.ts";
import { groupBy, subjectOf } from "../terminal/summary.ts";

export function register(program: Command): void {
  const command = program
    .command("why")
    .description("say which input changed since the last build, or that it is cached")
    .argument("<recipe>", "a file, its folder, or a name in ./recipes or the shipped collection")
    .argument("[triplets...]", "platforms in place of the recipe's: triplets, globs or host")
    .option("--out <dir>", "where the build's tarballs go, which is no part of a source", "products")
    .option("--skip-audit", "for a build with this option")
    .option("--skip-test", "for a build with this option")
    .option("--strict", "for a build with this option")
    .option("--json", "print one JSON document");
  addCacheOptions(addStoreOptions(command)).action(why);
}

async function why(name: string, triplets: string[], options: BuildOptions): Promise<void> {
  const file = await findRecipeFile(name, process.cwd());
  const builds = await withBuildContext(options, async (context) => {
    const recipes = await readRecipeFile(context.store, file);
    return explainPlan(context, await planBuilds(context, wantedBuilds(recipes, triplets), recipes));
  });
  if (options.json) return printJson({ ok: true, builds });
  for (const same of groupBy(builds, ({ recipe, reasons }) => JSON.stringify([recipe, reasons]))) {
    const [{ cached, reasons }] = same;
    const notes = reasons.map(({ message }) => message);
    if (same.length > 1 && same.length < builds.length)
      notes.push(`(${same.map(({ triplet }) => triplet).join(", ")})`);
    const text = `${subjectOf(same)} ${cached ? "is cached." : "is not cached:"}`;
    printNotes({ text, style: cached ? "green" : "yellow" }, notes);
  }
}
