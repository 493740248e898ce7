import { resolve } from "node:path";
import {
  type JllOptions,
  type NpmOptions,
  type WheelOptions,
  type WrittenFile,
  type WrittenPackage,
  writeJllPackage,
  writeNpmPackages,
  writePrebuilds,
  writeUniversal,
  writeWheels,
  writeZips,
} from "@crossbake/publish";
import type { Store } from "@crossbake/store";
import { type Command, Option } from "commander";
import { parseBuildNumber } from "../build-options.ts";
import { withStore } from "../context.ts";
import { printJson, printTable } from "../output.ts";

interface Options extends JllOptions, NpmOptions, WheelOptions {
  out: string;
  product?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const parent = program
    .command("package")
    .description("turn a manifest's tarballs into the packages that people install");
  const add = (name: string, description: string): Command =>
    parent
      .command(name)
      .description(description)
      .argument("<manifest>", "<name>.v<version>.json, by path or URL")
      .requiredOption("--out <dir>", "where to write")
      .option("--json", "print one JSON document");
  const versioned = (command: Command): Command =>
    command
      .option("--build-number <n>", "gives a rebuild of one version a version of its own", parseBuildNumber)
      .addOption(new Option("--package-version <version>", "the version to publish as").conflicts("buildNumber"));
  versioned(add("npm", "write a package for each platform, and a main package"))
    .option("--scope <scope>", "such as @acme")
    .option("--from <dir>", "your own package, to be the main one")
    .option("--repository <url>", "the repository that publishes, which provenance needs")
    .action(async (manifest: string, options: Options) => {
      show(await withStore({}, (store) => writeNpmPackages(store, manifest, resolve(options.out), options)), options);
    });
  add("prebuilds", "write a Node addon's prebuilds folder, as node-gyp-build reads it")
    .option("--product <variable>", "the addon, where there are several")
    .action(writingFiles((store, manifest, out, { product }) => writePrebuilds(store, manifest, out, product)));
  versioned(add("wheel", "write a Python wheel for each platform"))
    .option("--name <name>", "the project's name in Python")
    .action(writingFiles(writeWheels));
  add("zip", "write a zip for each build").action(writingFiles(writeZips));
  add("universal", "write one tarball for both kinds of Mac").action(writingFiles(writeUniversal));
  add("jll", "write a JLL package")
    .option("--repo <owner/name>", "the GitHub repository whose release has the tarballs")
    .option("--url <url>", "the folder that has them, in its place")
    .option("--build-number <n>", "the N of version x.y.z+N (default: from --registry, else 0)", parseBuildNumber)
    .option("--registry <dir>", "a checkout of a Julia registry, to find the next build number in")
    .action(async (manifest: string, options: Options) => {
      show([await withStore({}, (store) => writeJllPackage(store, manifest, resolve(options.out), options))], options);
    });
}

function writingFiles(
  write: (store: Store, manifest: string, out: string, options: Options) => Promise<WrittenFile[]>,
): (manifest: string, options: Options) => Promise<void> {
  return async (manifest, options) => {
    const files = await withStore({}, (store) => write(store, manifest, resolve(options.out), options));
    if (options.json) printJson({ ok: true, files });
    else printTable(files.map(({ sha256, file }) => [sha256, file]));
  };
}

function show(packages: readonly WrittenPackage[], { json }: Options): void {
  if (json) printJson({ ok: true, packages });
  else printTable(packages.map(({ name, folder }) => [name, folder]));
}
