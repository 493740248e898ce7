import { stat } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import { checkTree, importRecipe } from "@crossbake/julia";
import type { Command } from "commander";
import { withStore } from "../context.ts";
import { printJson, printLine, printTable } from "../output.ts";
import { Reporter } from "../reporter.ts";

interface Options {
  out?: string;
  check?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("import")
    .description("turn a build_tarballs.jl into a TypeScript recipe")
    .argument("<path>", "the file or its folder; with --check, a folder of recipes")
    .option("--out <dir>", "where to write (default: beside the file)")
    .option("--check", "only load every recipe below the folder, and count the failures by cause")
    .option("--json", "print one JSON document")
    .action(run);
}

async function run(path: string, { out, check, json }: Options): Promise<void> {
  const isFolder = (await unlessMissing(stat(path)))?.isDirectory();
  const file = isFolder ? join(path, "build_tarballs.jl") : path;
  if (check ? !isFolder : !(await unlessMissing(stat(file)))?.isFile()) {
    throw new CrossbakeError("not-found", check ? `${path} is not a folder.` : `There is no ${file}.`, {
      hint: "Check the path.",
      kind: "usage",
    });
  }
  if (!check) {
    const files = await importRecipe(file, out, new Reporter(process.stderr).emit);
    return json ? printJson({ ok: true, files }) : printTable(files.map((written) => [written]));
  }
  const report = await withStore({}, (store) => checkTree(store, path));
  if (json) return printJson(report);
  printTable(report.failures.map(({ count, cause, recipes }) => [`${count}`, cause, recipes[0]?.file ?? ""]));
  printLine(`${report.loaded} of ${report.total} recipes load.`);
  if (report.fromHistory > 0) printLine(`${report.fromHistory} of them do so only as of their last change.`);
  if (report.listingSources > 0) printLine(`${report.listingSources} of them download a list of sources to build.`);
}
