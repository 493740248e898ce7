import { dirname, resolve } from "node:path";
import { fetchManifest, isRemote } from "@crossbake/artifact";
import { hasErrorCode, statusAfter } from "@crossbake/core";
import {
  checkEnding,
  documentOf,
  EMULATION,
  type Errand,
  findDelegate,
  readOnHost,
  repositoryAround,
  runDelegated,
  wordToGuest,
} from "@crossbake/delegate";
import { findRecipeFile } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";
import type { Command } from "commander";
import { withStore } from "./context.ts";
import { printJson } from "./output.ts";

type Options = Record<string, string | undefined>;
type Needs = Partial<Pick<Errand, "reads" | "writes" | "readings">> & {
  /** The words that are paths, each with the path that it stands for, if that has been looked up. */
  paths?: [word: string | undefined, path?: string][];
  /** Options to add, each with a path that was found on the host. */
  options?: Record<string, string>;
};

/** What each command that needs a sandbox or its store touches on the host. All others run where they are. */
const NEEDS: Record<string, (store: Store, words: string[], options: Options) => Promise<Needs>> = {
  build: building,
  async why(store, words, options) {
    const { reads = [], writes = [], ...needs } = await building(store, words, options);
    return { ...needs, reads: [...reads, ...writes] };
  },
  async verify(store, [given = "", ...words], { recipe, out }) {
    const { claimOf, recipesFor } = await import("./commands/verify.ts");
    const { location, words: triplets } = claimOf(given, words);
    const [found] = await recipesFor(store, await fetchManifest(store, location), location, recipe);
    const file = found?.file ?? "";
    const { reads, ...read } = await readOnHost(store, { file, triplets, cwd: process.cwd() });
    const beside = isRemote(location) ? [] : [dirname(resolve(location))];
    return { ...read, reads: [...reads, ...beside], paths: [[given], [out]], options: { "--recipe": file } };
  },
  async dev(store, words, options) {
    const { reads = [], paths = [], ...needs } = await building(store, words, options);
    const { source } = options;
    if (source === undefined) return { ...needs, reads, paths };
    // A folder, a ref of the repository here or of the recipe's, or REPOSITORY#REF.
    const places = [source, source.replace(/[#@][^#@{]+$/, "")].map((path) => resolve(path));
    const repositories = await Promise.all([...places, process.cwd(), paths[0]?.[1] ?? ""].map(repositoryAround));
    return { ...needs, reads: [...reads, ...places, ...repositories.flat()], paths: [...paths, [source]] };
  },
  async init(_store, [source], { out = "." }) {
    const folder = resolve(source ?? ".");
    return { reads: [folder, ...(await repositoryAround(folder))], writes: [resolve(out)], paths: [[source], [out]] };
  },
  shell: async () => ({ writes: [process.cwd()] }),
  "shards export": async (_store, [folder = ""]) => ({ writes: [resolve(folder)], paths: [[folder]] }),
  "shards lock": async () => ({ writes: [process.cwd()] }),
  shards: async () => ({}),
  cache: async () => ({}),
  worker: async () => ({}),
};

/** These run no compiler. */
const QUICK = ["cache", "why"];

async function building(store: Store, [name = "", ...triplets]: string[], options: Options): Promise<Needs> {
  const { out = "products" } = options;
  const [cwd, file] = [process.cwd(), await findRecipeFile(name, process.cwd())];
  const read = await readOnHost(store, { file, triplets, cwd });
  return { ...read, writes: [...read.writes, resolve(out)], paths: [[name, file], [out]] };
}

/** Runs a parsed command on the Linux side, and sets the exit status. Returns false for one that runs here. */
export async function delegateCommand(command: Command, typed: readonly string[]): Promise<boolean> {
  const [group = ""] = typed;
  const [needsOf, options] = [NEEDS[`${group} ${command.name()}`] ?? NEEDS[group], command.opts<Options>()];
  if (!needsOf || options.metaJson !== undefined) return false;
  const ending = await withStore({ offline: Boolean(options.offline) }, async (store, reporter) => {
    const { reads = [], writes = [], readings, ...needs } = await needsOf(store, command.args, options);
    const delegate = await findDelegate(store).catch((error: unknown) => {
      // Without an engine there is only the host's own store to look after.
      if (group !== "cache" || !hasErrorCode(error, "no-sandbox")) throw error;
    });
    if (!delegate) return undefined;
    // On ARM64 the Linux side names what it has to emulate.
    const emulatesAll = process.arch !== "x64" && process.arch !== "arm64";
    if (emulatesAll && !QUICK.includes(group)) store.emit({ type: "warning", message: EMULATION });
    // Only on Windows does a document's path differ from the host's.
    const output = options.json && process.platform === "win32" && !options.debug ? "document" : "inherit";
    const words: Errand["words"] = (place) => {
      reporter.clear();
      return translated(typed, needs, place);
    };
    const readsInput = group === "shell" || options.debug !== undefined;
    return runDelegated(store, delegate, { words, cwd: process.cwd(), reads, writes, readings, readsInput, output });
  });
  if (!ending) return false;
  const { stdout, status, signal } = ending;
  // A shell's status is its command's, whatever that is.
  if (group !== "shell") checkEnding(ending);
  if (stdout && !signal) printJson(documentOf(ending));
  process.exitCode = signal ? statusAfter(signal) : status;
  // A shell ends a loop only for a command that died of the signal. Windows has no such death.
  if (signal && process.platform !== "win32") process.kill(process.pid, signal);
  return true;
}

function translated(
  typed: readonly string[],
  { paths = [], options = {} }: Needs,
  place: (path: string) => string,
): string[] {
  const pending = paths.filter(([word]) => word !== undefined);
  const words = typed.map((text, index) => {
    const [, option = "", value = ""] = /^(--[\w-]+=)?(.*)$/s.exec(text) ?? [];
    // A word that was looked up is an argument, and never an option's value.
    const mayBeArgument = option === "" && !/^--(out|source)$/.test(typed[index - 1] ?? "");
    const found = pending.findIndex(([word, path]) => index > 0 && word === value && (!path || mayBeArgument));
    const [, path] = (found < 0 ? undefined : pending.splice(found, 1)[0]) ?? [];
    return found < 0 ? text : option + (path ? place(path) : wordToGuest(value));
  });
  const added = Object.entries(options).map(([option, path]) => `${option}=${place(path)}`);
  return words.toSpliced(words.includes("--") ? words.indexOf("--") : words.length, 0, ...added);
}
