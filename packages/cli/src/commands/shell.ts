import { openShell, type ShellWishes } from "@crossbake/build/shell";
import type { Command } from "commander";
import { addStoreOptions, type BuildOptions, onePlatform, withBuildContext } from "../build-options.ts";

export function register(program: Command): void {
  const command = program
    .command("shell")
    .description("open a platform's build environment on the current folder")
    .usage("[options] <triplet> [-- command...]")
    .argument("<triplet>", "a triplet, or host")
    .argument("[command...]", "run this instead of an interactive shell")
    .option("--compilers <list>", "as in a recipe, apart by commas (default: c,c++)", (text) => text.split(/[\s,]+/))
    .option("--toolchain <name>", "clang or gcc")
    .option("--preferred-gcc-version <release>", "where GCC is used, the nearest release to this")
    .option("--glibc <version>", "the oldest glibc that the output must run on")
    .option("--network", "leave the network on")
    .option("--emulate", "offer run_target");
  addStoreOptions(command).action(shell);
}

async function shell(triplet: string, command: string[], options: BuildOptions & ShellWishes): Promise<void> {
  const platform = onePlatform(triplet);
  const { compilers, toolchain, preferredGccVersion, glibc, network, emulate } = options;
  process.exitCode = await withBuildContext(options, (context) =>
    openShell(context, platform, { compilers, toolchain, preferredGccVersion, glibc, network, emulate }, command),
  );
}
