import { type InstallOptions, install } from "@crossbake/provider";
import { type Command, InvalidArgumentError } from "commander";
import { onePlatform } from "../build-options.ts";
import { withStore } from "../context.ts";
import { printJson, printTable } from "../output.ts";

type Options = Omit<InstallOptions, "platform"> & { platform?: string; json?: boolean; offline?: boolean };

export function register(program: Command): void {
  program
    .command("install")
    .description("install a package and its run-time dependencies into a prefix")
    .argument("<package>", "a manifest or a tarball, by path or URL")
    .requiredOption("--prefix <dir>", "where to install")
    .option("--platform <triplet>", "install for this platform instead of this machine")
    .option("--parts <list>", "also install dev or debug, of packages that were split", parseParts)
    .option("--sha256 <hash>", "for a tarball with no manifest beside it")
    .option("--force", "accept another platform's tarball, and overwrite other files")
    .option("--offline", "use only what the store holds")
    .option("--json", "print one JSON document")
    .action(run);
}

function parseParts(text: string): InstallOptions["parts"] {
  const parts = text.split(/[\s,]+/);
  if (parts.every((part) => part === "dev" || part === "debug")) return parts;
  throw new InvalidArgumentError("Give dev, debug or both, apart by a comma.");
}

async function run(source: string, options: Options): Promise<void> {
  const isHost = options.platform === undefined || options.platform.trim().toLowerCase() === "host";
  const platform = isHost ? undefined : onePlatform(options.platform ?? "");
  const receipts = await withStore(options, (store) => install(store, source, { ...options, platform }));
  const installed = receipts.map(({ name, version, triplet, products }) => ({ name, version, triplet, products }));
  if (options.json) printJson({ ok: true, installed });
  else printTable(installed.map(({ name, version, triplet }) => [name, version, triplet, "installed"]));
}
