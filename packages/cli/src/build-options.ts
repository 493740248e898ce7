import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { parseAmount } from "@crossbake/archive";
import { type BuildSettings, type DebugMode, type RunContext, withContext } from "@crossbake/builder";
import { CrossbakeError } from "@crossbake/core";
import { type Platform, parsePlatformList, supportedPlatforms } from "@crossbake/platform";
import { keepWithinLimits, readStoreLimits } from "@crossbake/store";
import { type Command, InvalidArgumentError, Option } from "commander";
import { type ContextOptions, withStore } from "./context.ts";
import { printError } from "./output.ts";

export interface BuildOptions extends ContextOptions {
  out?: string;
  json?: boolean;
  jobs?: number;
  timeout?: number;
  memory?: number;
  processes?: number;
  force?: boolean;
  debug?: DebugMode;
  skipAudit?: boolean;
  skipTest?: boolean;
  strict?: boolean;
  locked?: boolean;
  preferPublished?: boolean;
  inMemory?: boolean;
}

export function addStoreOptions(command: Command): Command {
  return command
    .option("--offline", "use only what the store holds")
    .option("--locked", "fail where a pinned Debian file is gone, instead of taking a newer one");
}

export function addCacheOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--remote-cache <url>", "share builds, sources and shards through this cache").env(
        "CROSSBAKE_REMOTE_CACHE",
      ),
    )
    .option("--prefer-published", "take a Julia recipe's dependencies from Julia's registry before building them")
    .option("--remote-cache-read-only", "take from it, and give nothing");
}

/** The options of every command that builds. */
export function addBuildOptions(command: Command): Command {
  return addStoreOptions(
    addCacheOptions(command)
      .option("--out <dir>", "where tarballs go", "products")
      .option("--json", "print one JSON document")
      .option("--jobs <n>", "how many builds run at once (default: the number of processors)", parseCount)
      .option("--timeout <seconds>", "stop a script that takes longer", (text) =>
        parseAmount(text, "seconds", "--timeout"),
      )
      .option("--memory <size>", "stop a script whose processes hold more, such as 4G", parseMemory)
      .option("--processes <n>", "stop a script that has more at once", parseCount)
      .option("--verbose", "show the scripts' output")
      .addOption(
        new Option("--debug [when]", "open a shell in the build; write --debug=begin").choices([
          "error",
          "begin",
          "end",
        ]),
      )
      .option("--skip-audit", "neither check nor repair the output")
      .option("--skip-test", "do not run the recipe's test")
      .option("--strict", "let audit errors fail a Julia recipe too"),
  );
}

function parseMemory(text: string): number {
  const bytes = parseAmount(text, "bytes", "--memory");
  if (bytes > 0) return bytes;
  throw new InvalidArgumentError("Give a size above zero, such as 4G.");
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 up.");
}

export function withBuildContext<T>(options: BuildOptions, work: (context: RunContext) => Promise<T>): Promise<T> {
  const limits = readStoreLimits();
  return withStore(options, async (store, reporter) => {
    const settings: BuildSettings = {
      ...options,
      out: resolve(options.out ?? "products"),
      cwd: process.cwd(),
      jobs: options.jobs ?? availableParallelism(),
      beforeShell(subject, error) {
        reporter.usePlainLines();
        if (error) printError(error, subject);
        if (subject) process.stderr.write(`Opening a shell in the build of ${subject}. Leave it with exit.\n`);
      },
    };
    const result = await withContext(store, settings, work);
    await keepWithinLimits(store, limits);
    return result;
  });
}

export function onePlatform(word: string): Platform {
  const [platform, ...others] = parsePlatformList([word], supportedPlatforms());
  if (platform && others.length === 0) return platform;
  throw new CrossbakeError("usage", `${word} names ${others.length + 1} platforms, and this command takes one.`, {
    hint: "Name one; crossbake platforms lists them.",
    kind: "usage",
  });
}

export function parseBuildNumber(text: string): number {
  return text === "0" ? 0 : parseCount(text);
}
