import { openShell, type ShellWishes } from "@crossbake/builder/shell";
import type { Command } from "commander";
import { addStoreOptions, type BuildOptions, onePlatform, withBuildContext } from "../build-options.ts";
import { addCompilerOptions } from "../shard-requests.ts";

export function register(program: Command): void {
  const command = program
    .command("shell")
    .description("open a platform's build environment on the current folder")
    .usage("[options] <triplet> [-- command...]")
    .argument("<triplet>", "a triplet, or host")
    .argument("[command...]", "run this instead of an interactive shell")
    .option("--network", "leave the network on")
    .option("--emulate", "offer run_target");
  addStoreOptions(addCompilerOptions(command)).action(shell);
}

async function shell(triplet: string, command: string[], options: BuildOptions & ShellWishes): Promise<void> {
  const platform = onePlatform(triplet);
  process.exitCode = await withBuildContext(options, (context) => openShell(context, platform, options, command));
}
