import type { CrossbakeError } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { SandboxConfig } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import type { Job } from "./job.ts";

export const INTERACTIVE_SHELL = ["/bin/bash", `${PATHS.shell}/debug-shell.sh`];

/** Hands the terminal to a shell in the build, until the user leaves it. */
export async function openDebugShell(
  { context, spec }: Job,
  config: SandboxConfig,
  error?: CrossbakeError,
): Promise<void> {
  context.settings.beforeShell?.(`${spec.recipe.name} ${triplet(spec.platform)}`, error);
  const env = { ...config.env, TERM: process.env.TERM || "dumb" };
  // Standard output may be a JSON document.
  const output = process.stdout.isTTY ? "inherit" : process.stderr;
  const executor = await context.shards.executor();
  await executor.run({ ...config, env, stdin: "inherit", stdout: output, stderr: output }, INTERACTIVE_SHELL);
}
