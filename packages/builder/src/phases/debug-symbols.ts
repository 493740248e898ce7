import { mkdir } from "node:fs/promises";
import { binariesIn, Tree } from "@crossbake/audit";
import { CrossbakeError } from "@crossbake/core";
import { PATHS } from "@crossbake/toolchain";
import { runEach } from "./package-tools.ts";
import type { Site } from "./workspace.ts";

/** Moves each binary's debug information into a tree beside the workspace. */
export async function splitDebugSymbols({ workspace, executor, config }: Site): Promise<void> {
  const folder = workspace.onHost("/debug");
  await mkdir(folder);
  const { platform, row } = workspace.world.toolchain;
  const script = ["/bin/bash", `${PATHS.shell}/split-debug.sh`, row.format];
  const commands = binariesIn(new Tree(workspace.prefix), platform).map(({ path }) => [...script, path]);
  // In the script's workspace, since a Mach-O file leaves its debug information in its objects.
  const complaints = await runEach(
    executor,
    { ...config, readWrite: { ...config.readWrite, "/debug": folder } },
    commands,
  );
  workspace.checkPrefix();
  if (!complaints.includes("crossbake:")) return;
  throw new CrossbakeError("split-failed", `Debug symbols could not be split off:\n${complaints.trim()}`, {
    hint: 'Leave "debug" out of the recipe\'s `split`.',
  });
}
