import { CrossbakeError } from "@crossbake/core";
import { Command, CommanderError } from "commander";
import rootPackage from "../../../package.json" with { type: "json" };

interface CommandEntry {
  /** The module's `register` adds the command to the program. */
  load: () => Promise<{ register: (program: Command) => void }>;
  /** The fields that its `--json` document has even when it fails before any work. */
  emptyJson?: object;
}

/** In the order of `--help`. A run loads only the command that it needs. */
const COMMANDS = new Map<string, CommandEntry>([
  ["build", { load: () => import("./commands/build.ts"), emptyJson: { builds: [] } }],
  ["platforms", { load: () => import("./commands/platforms.ts") }],
  ["shell", { load: () => import("./commands/shell.ts") }],
  ["dev", { load: () => import("./commands/dev.ts"), emptyJson: { builds: [] } }],
  ["audit", { load: () => import("./commands/audit.ts"), emptyJson: { findings: [] } }],
  ["install", { load: () => import("./commands/install.ts") }],
  ["uninstall", { load: () => import("./commands/uninstall.ts") }],
  ["package", { load: () => import("./commands/package.ts") }],
  ["init", { load: () => import("./commands/init.ts") }],
  ["import", { load: () => import("./commands/import.ts") }],
  ["shards", { load: () => import("./commands/shards.ts") }],
  ["cache", { load: () => import("./commands/cache.ts") }],
  ["doctor", { load: () => import("./commands/doctor.ts") }],
  ["plan", { load: () => import("./commands/plan.ts") }],
  ["worker", { load: () => import("./commands/worker.ts") }],
]);

export async function runProgram(words: readonly string[]): Promise<void> {
  const program = new Command("crossbake")
    .description(rootPackage.description)
    .version(rootPackage.version)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  const named = COMMANDS.get(words[0] ?? "");
  for (const { load } of named ? [named] : COMMANDS.values()) (await load()).register(program);
  try {
    await program.parseAsync(withBareOptionsFilled(words), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    const message = error.code === "commander.help" ? "Name a command." : error.message.replace(/^error: /, "");
    throw new CrossbakeError("usage", message, {
      hint: `See crossbake ${named ? `${words[0]} ` : ""}--help.`,
      kind: "usage",
    });
  }
}

export function emptyJsonFor(words: readonly string[]): object | undefined {
  return COMMANDS.get(words[0] ?? "")?.emptyJson;
}

/** These take a value only after `=`, so that `--debug zlib` does not swallow the recipe. */
const BARE_OPTIONS = new Map([
  ["--debug", "error"],
  ["--meta-json", "-"],
]);

function withBareOptionsFilled(words: readonly string[]): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  return words.map((word, index) =>
    index < end && BARE_OPTIONS.has(word) ? `${word}=${BARE_OPTIONS.get(word)}` : word,
  );
}
