import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { unpackArchive } from "@crossbake/archive";
import { parseTarballName } from "@crossbake/artifact";
import { auditPackage, guessPlatform, Tree } from "@crossbake/audit";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { Store } from "@crossbake/store";
import type { Command } from "commander";
import { onePlatform } from "../build-options.ts";
import { withStore } from "../context.ts";
import { printFinding, printJson, printLine } from "../output.ts";

interface Options {
  platform?: string;
  dependency?: string[];
  floor?: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("audit")
    .description("check a folder or a tarball, and change nothing")
    .argument("<package>", "a prefix, or an archive of one")
    .option("--platform <triplet>", "what it is meant for (default: from its name, or else its files)")
    .option(
      "--dependency <package>",
      "a run-time dependency's folder or tarball; may be repeated",
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .option("--floor <version>", "the oldest glibc or OS that it must run on (default: the platform's)")
    .option("--json", "print one JSON document")
    .action(audit);
}

async function audit(path: string, options: Options): Promise<void> {
  const { floor, dependency = [] } = options;
  if (floor !== undefined && !/^\d+(\.\d+)*$/.test(floor)) {
    throw new CrossbakeError("usage", `--floor is ${JSON.stringify(floor)}.`, {
      hint: "Give a version, such as 2.28.",
      kind: "usage",
    });
  }
  const named =
    options.platform === undefined ? parseTarballName(basename(path))?.platform : onePlatform(options.platform);
  const { findings, platform } = await withStore({}, async (store) => {
    const folders = [];
    for (const other of dependency) folders.push(await folderOf(store, other));
    const tree = new Tree(await folderOf(store, path), folders);
    const platform = named ?? guessPlatform(tree);
    return { platform, findings: await auditPackage({ tree, platform, floor }) };
  });
  const errors = findings.filter(({ severity }) => severity === "error").length;
  if (errors > 0) process.exitCode = 1;
  if (options.json) return printJson({ ok: errors === 0, findings });
  for (const finding of findings) printFinding(process.stdout, finding);
  printLine(`Audited for ${triplet(platform)}. Errors: ${errors}. Warnings: ${findings.length - errors}.`);
}

async function folderOf(store: Store, path: string): Promise<string> {
  const status = await unlessMissing(stat(path));
  if (status?.isDirectory()) return path;
  if (!status?.isFile()) {
    throw new CrossbakeError("not-found", `There is no folder or tarball at ${path}.`, {
      hint: "Check the path.",
      kind: "usage",
    });
  }
  const folder = await store.temporaryFolder("audit");
  await unpackArchive(path, folder);
  return folder;
}
