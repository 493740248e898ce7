import { readFile } from "node:fs/promises";
import { unpackArchive } from "@crossbake/archive";
import { Tree } from "@crossbake/audit";
import { type BuildResult, planBuilds, type RunContext, runPlan, wantedBuilds, worstError } from "@crossbake/builder";
import { parseConcretePlatform, supportedPlatforms, triplet } from "@crossbake/platform";
import { normaliseRecipes } from "@crossbake/recipe";
import type { Draft } from "./draft.ts";
import { productsIn } from "./products.ts";
import type { Questions } from "./questions.ts";

const HOST = "x86_64-linux-gnu";

export interface Wizard {
  context: RunContext;
  draft: Draft;
  ask: Questions;
  /** The platforms to offer as chosen. */
  platforms: string[];
}

/** In their order. A saved draft counts those that are done. */
export const STEPS: ((wizard: Wizard) => Promise<void>)[] = [
  describe,
  settleScript,
  chooseProducts,
  choosePlatforms,
  tryPlatforms,
];

async function describe({ draft: { state }, ask }: Wizard): Promise<void> {
  const { recipe } = state;
  recipe.name = await ask.text("Name", recipe.name, /^\w[\w.+-]*$/, "Use letters, digits and _ . + -");
  recipe.version = await ask.text(
    "Version",
    recipe.version,
    /^(0|[1-9]\d*)(\.(0|[1-9]\d*)){2}(-[\w.-]+)?$/,
    "Write it as 1.2.3",
  );
  recipe.license = (await ask.text("Licence, as an SPDX expression", recipe.license ?? "", /.*/, "")) || undefined;
}

async function settleScript({ draft, ask }: Wizard): Promise<void> {
  for (;;) {
    ask.show("build.sh", await readFile(draft.scriptFile, "utf8"));
    if ((await ask.choice("Build with this script?", { build: "Build", edit: "Edit it first" })) === "build") return;
    ask.edit(draft.scriptFile);
  }
}

async function chooseProducts(wizard: Wizard): Promise<void> {
  const { context, draft, ask } = wizard;
  const tarball = (await buildUntilSettled(wizard, HOST, false))?.tarball ?? "";
  const folder = await context.store.temporaryFolder("products");
  await unpackArchive(tarball, folder);
  const found = productsIn(new Tree(folder), parseConcretePlatform(HOST));
  const labels = found.map(({ type, names }) => `${type} ${names[0]}`);
  const kept = await ask.several("Which products must every build have?", labels, labels);
  draft.state.recipe.products = found.filter((_, index) => kept.includes(labels[index] ?? ""));
}

async function choosePlatforms({ draft: { state }, ask, platforms }: Wizard): Promise<void> {
  const offered = (state.recipe.platforms ?? supportedPlatforms()).map(triplet);
  state.recipe.platforms = [...new Set([...offered, ...platforms])];
  const others = state.recipe.platforms.map(triplet).filter((name) => name !== HOST);
  state.untried = await ask.several("Which other platforms should be tried now?", others, platforms);
}

async function tryPlatforms(wizard: Wizard): Promise<void> {
  const { state } = wizard.draft;
  for (const name of state.untried) {
    if (!(await buildUntilSettled(wizard, name, true)))
      state.recipe.platforms = state.recipe.platforms?.filter((other) => other !== name);
    state.untried = state.untried.slice(1);
    await wizard.draft.save();
  }
}

/** Builds until that works, or the user leaves the platform out. */
async function buildUntilSettled(
  { context, draft, ask }: Wizard,
  name: string,
  maySkip: boolean,
): Promise<BuildResult | undefined> {
  const attempt = async (debug?: "error"): Promise<BuildResult[]> => {
    const recipes = await normaliseRecipes(JSON.parse(JSON.stringify(draft.state.recipe)), draft.file);
    const own = { ...context, settings: { ...context.settings, debug } };
    return runPlan(own, await planBuilds(own, wantedBuilds(recipes, [name]), recipes));
  };
  for (;;) {
    const results = await attempt();
    const error = worstError(results);
    if (!error) return results.at(-1);
    if (error.kind === "host" || !(ask.interactive || maySkip)) throw error;
    const choices = { edit: "Edit the script and try again", shell: "Open a shell where it failed" };
    for (let next = ""; next !== "edit"; ) {
      next = await ask.choice(
        `The build for ${name} failed.`,
        maySkip ? { skip: "Leave this platform out", ...choices } : choices,
      );
      if (next === "skip") return undefined;
      if (next === "shell") await attempt("error");
    }
    ask.edit(draft.scriptFile);
  }
}
