import { join } from "node:path";
import type { Platform } from "@crossbake/platform";
import { normaliseRecipes, type Recipe, type RecipeInput } from "@crossbake/recipe";
import { chooseToolchain, PATHS } from "@crossbake/toolchain";
import { LateShards } from "./late-shards.ts";
import { INTERACTIVE_SHELL } from "./phases/debug.ts";
import { openWorkspace } from "./phases/workspace.ts";
import { resolveSpec } from "./spec.ts";
import type { RunContext } from "./types.ts";

export type ShellWishes = Pick<
  RecipeInput,
  "compilers" | "toolchain" | "preferredGccVersion" | "glibc" | "macos" | "network" | "emulate"
>;

/** Runs a command, or an interactive shell, in a build's environment on the current folder. Returns its exit status. */
export async function openShell(
  context: RunContext,
  platform: Platform,
  wishes: ShellWishes,
  command: readonly string[],
): Promise<number> {
  const { store, shards, settings } = context;
  const recipe = await recipeOf(wishes, join(settings.cwd, "crossbake shell"));
  const spec = await resolveSpec(context, recipe, platform, chooseToolchain(recipe, platform));
  const { layers } = await shards.mount(spec.script.shards);
  const place = { folder: await store.temporaryFolder("shell") };
  const workspace = openWorkspace(spec, "build", place, { verbose: Boolean(settings.verbose), concurrency: 1 });
  workspace.readWrite[PATHS.sources] = settings.cwd;
  if (process.stdin.isTTY) workspace.env.TERM = process.env.TERM || "dumb";
  const executor = await LateShards.open(shards, spec.toolchain);
  settings.beforeShell?.();
  const streams = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
  const words = command.length > 0 ? ["/bin/bash", `${PATHS.shell}/run-command.sh`, ...command] : INTERACTIVE_SHELL;
  return (await executor.run({ ...workspace.config(layers), network: recipe.network, ...streams }, words)).status;
}

/** Checks a command's options as a recipe's fields. Errors name `place`. */
export async function recipeOf(wishes: ShellWishes, place: string): Promise<Recipe> {
  const { compilers, toolchain, preferredGccVersion, glibc, macos, network, emulate } = wishes;
  const fields = { compilers, toolchain, preferredGccVersion, glibc, macos, network, emulate };
  const input = { name: "shell", version: "0.0.0", script: "true", ...fields };
  const [recipe] = await normaliseRecipes(JSON.parse(JSON.stringify(input)), place);
  if (!recipe) throw new Error("One input gives one recipe.");
  return recipe;
}
