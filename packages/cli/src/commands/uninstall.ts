import { type UninstallOptions, uninstall } from "@crossbake/provider";
import type { Command } from "commander";
import { printJson, printLine } from "../output.ts";

export function register(program: Command): void {
  program
    .command("uninstall")
    .description("remove what an install put into a prefix")
    .argument("<name>", "the package")
    .requiredOption("--prefix <dir>", "where it is installed")
    .option("--force", "remove it although another package needs it")
    .option("--json", "print one JSON document")
    .action(async (given: string, options: UninstallOptions & { json?: boolean }) => {
      const { name, version } = await uninstall(given, options);
      if (options.json) printJson({ ok: true, name, version });
      else printLine(`Removed ${name} ${version}.`);
    });
}
