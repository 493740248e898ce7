import { readFile } from "node:fs/promises";
import { shippedPath } from "@crossbake/core";
import { Argument, type Command } from "commander";

export function register(program: Command): void {
  program
    .command("completion")
    .description("print a script that completes commands, recipes and triplets")
    .addArgument(new Argument("<shell>", "whose script").choices(["bash", "zsh", "fish"]))
    .action(async (shell: string) => {
      process.stdout.write(await readFile(shippedPath("packages/cli/shell", `completion.${shell}`)));
    });
}
