import { resolve } from "node:path";
import { type JllOptions, type WrittenPackage, writeJllPackage, writeNpmPackages } from "@crossbake/publish";
import type { Command } from "commander";
import { parseBuildNumber } from "../build-options.ts";
import { withStore } from "../context.ts";
import { printJson, printTable } from "../output.ts";

interface Options extends JllOptions {
  out: string;
  scope?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const parent = program.command("package").description("turn a manifest's tarballs into npm or Julia packages");
  const add = (name: string, description: string): Command =>
    parent
      .command(name)
      .description(description)
      .argument("<manifest>", "<name>.v<version>.json, by path or URL")
      .requiredOption("--out <dir>", "where to write")
      .option("--json", "print one JSON document");
  add("npm", "write a package for each platform, and a main package")
    .option("--scope <scope>", "such as @acme")
    .action(async (manifest: string, options: Options) => {
      show(
        await withStore({}, (store) => writeNpmPackages(store, manifest, resolve(options.out), options.scope)),
        options,
      );
    });
  add("jll", "write a JLL package")
    .option("--repo <owner/name>", "the GitHub repository whose release has the tarballs")
    .option("--url <url>", "the folder that has them, in its place")
    .option("--build-number <n>", "the N of version x.y.z+N (default: from --registry, else 0)", parseBuildNumber)
    .option("--registry <dir>", "a checkout of a Julia registry, to find the next build number in")
    .action(async (manifest: string, options: Options) => {
      show([await withStore({}, (store) => writeJllPackage(store, manifest, resolve(options.out), options))], options);
    });
}

function show(packages: readonly WrittenPackage[], { json }: Options): void {
  if (json) printJson({ ok: true, packages });
  else printTable(packages.map(({ name, folder }) => [name, folder]));
}
