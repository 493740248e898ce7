import { CrossbakeError } from "@crossbake/core";
import { needsDelegate } from "@crossbake/delegate/needed";
import { Command, CommanderError } from "commander";
import rootPackage from "../../../package.json" with { type: "json" };
import { examplesOf } from "./help.ts";

interface CommandEntry {
  /** The module's `register` adds the command to the program. */
  load: () => Promise<{ register: (program: Command) => void }>;
  /** The fields that its `--json` document has even when it fails before any work. */
  emptyJson?: object;
}

/** Under the headings of `--help`, and in its order. A run loads only the command that it needs. */
const GROUPS: Record<string, Record<string, CommandEntry>> = {
  "Build:": {
    build: { load: () => import("./commands/build.ts"), emptyJson: { builds: [] } },
    init: { load: () => import("./commands/init.ts") },
    import: { load: () => import("./commands/import.ts") },
    dev: { load: () => import("./commands/dev.ts"), emptyJson: { builds: [] } },
    shell: { load: () => import("./commands/shell.ts") },
  },
  "Look and check:": {
    list: { load: () => import("./commands/list.ts"), emptyJson: { recipes: [] } },
    platforms: { load: () => import("./commands/platforms.ts") },
    why: { load: () => import("./commands/why.ts"), emptyJson: { builds: [] } },
    audit: { load: () => import("./commands/audit.ts"), emptyJson: { findings: [] } },
    verify: { load: () => import("./commands/verify.ts"), emptyJson: { builds: [] } },
  },
  "Ship:": {
    package: { load: () => import("./commands/package.ts") },
    install: { load: () => import("./commands/install.ts") },
    uninstall: { load: () => import("./commands/uninstall.ts") },
  },
  "Several machines:": {
    plan: { load: () => import("./commands/plan.ts") },
    worker: { load: () => import("./commands/worker.ts") },
  },
  "This machine:": {
    doctor: { load: () => import("./commands/doctor.ts") },
    shards: { load: () => import("./commands/shards.ts") },
    cache: { load: () => import("./commands/cache.ts") },
    completion: { load: () => import("./commands/completion.ts") },
  },
};

const COMMANDS = new Map(Object.values(GROUPS).flatMap(Object.entries<CommandEntry>));

/** With the command of this name alone, or with all where there is none. */
export async function programFor(name = ""): Promise<Command> {
  const program = new Command("crossbake")
    .description(rootPackage.description)
    .version(rootPackage.version)
    .addHelpText("afterAll", ({ command }) => examplesOf(command))
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: () => {} });
  for (const [heading, commands] of Object.entries(GROUPS)) {
    for (const [other, { load }] of Object.entries(commands)) {
      if (other === name || !COMMANDS.has(name)) (await load()).register(program.commandsGroup(heading));
    }
  }
  return program.helpCommand("help [command]", "show a command's options and examples");
}

export async function runProgram(words: readonly string[]): Promise<void> {
  if (words[0] === "complete") return complete(words.slice(2));
  const named = COMMANDS.has(words[0] ?? "");
  const program = await programFor(words[0]);
  if (needsDelegate()) {
    program.hook("preAction", async (_program, command) => {
      const ranThere = await (await import("./delegated.ts")).delegateCommand(command, words);
      if (ranThere) throw new CommanderError(0, "delegated", "");
    });
  }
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

/** `crossbake complete -- WORDS` is what the shells' scripts call. It is no command, so that Tab loads at most one. */
async function complete(typed: readonly string[]): Promise<void> {
  const [first = ""] = typed;
  const choices =
    typed.length < 2 && !first.startsWith("-")
      ? [...COMMANDS.keys()].filter((name) => name.startsWith(first))
      : await (await import("./complete.ts")).completionsOf(await programFor(first), typed, process.cwd());
  process.stdout.write(choices.map((choice) => `${choice}\n`).join(""));
}

export function emptyJsonFor(words: readonly string[]): object | undefined {
  return COMMANDS.get(words[0] ?? "")?.emptyJson;
}

/** These take a value only after `=`, so that `--debug zlib` does not swallow the recipe. */
const BARE_OPTIONS = new Map([
  ["--debug", "error"],
  ["--meta-json", "-"],
  ["--register", "JuliaRegistries/General"],
]);

function withBareOptionsFilled(words: readonly string[]): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  return words.map((word, index) =>
    index < end && BARE_OPTIONS.has(word) ? `${word}=${BARE_OPTIONS.get(word)}` : word,
  );
}
