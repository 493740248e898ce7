import { formatSize } from "@crossbake/archive";
import { recipeOf } from "@crossbake/builder/shell";
import { CrossbakeError, nearestSpelling } from "@crossbake/core";
import { GROUP_NAMES, lockProject, renewPins, rewriteShippedLock } from "@crossbake/shards/pinning";
import { exportShards, listShards, removeShards, type ShardStatus, withMakers } from "@crossbake/shards/upkeep";
import type { Command } from "commander";
import { addStoreOptions, withBuildContext } from "../build-options.ts";
import { printJson, printLine, printTable } from "../output.ts";
import { addCompilerOptions, type CompilerOptions, knownRequests, requestsFor } from "../shard-requests.ts";

interface Options extends CompilerOptions {
  json?: boolean;
  all?: boolean;
  outdated?: boolean;
  write?: boolean;
  offline?: boolean;
  locked?: boolean;
}

export function register(program: Command): void {
  const shards = program.command("shards").description("manage the compilers, sysroots and emulators");
  const add = (usage: string, description: string): Command =>
    shards.command(usage).description(description).option("--json", "print one JSON document");
  add("list [triplets...]", "show which shards the store holds").action(list);
  addCompilerOptions(addStoreOptions(add("fetch [triplets...]", "get what builds and tests need for these platforms")))
    .option("--all", "for every platform")
    .action(fetch);
  add("remove [names...]", "delete shards from the store")
    .option("--all", "every shard")
    .option("--outdated", "those that list shows as outdated")
    .action(remove);
  add("update [groups...]", "pin Debian's current files, or those of these groups of inputs, in the store")
    .option("--write", "rewrite shards/lock.json instead; for Crossbake's own checkout")
    .action(update);
  add("lock", "write the pins in use to crossbake.lock.json, for every run in or below this folder").action(lock);
  addCompilerOptions(
    addStoreOptions(
      add("export <folder> [triplets...]", "write a mirror of these platforms' shards (default: the stored ones)"),
    ),
  )
    .option("--all", "for every platform")
    .action(exportTo);
}

function show(shards: readonly ShardStatus[], { json }: Options): void {
  const rows = shards.map(({ name, id, state, bytes }) => [name, id, state, bytes > 0 ? formatSize(bytes) : "-"]);
  if (json) printJson({ ok: true, shards });
  else printTable([["Shard", "Id", "State", "On disk"], ...rows]);
}

async function list(words: string[], options: Options): Promise<void> {
  const shards = await withBuildContext({}, async ({ shards }) =>
    listShards(shards, withMakers(await knownRequests(shards, words))),
  );
  const usual = withMakers(requestsFor(words, {})).map(({ name }) => name);
  const isShown = ({ name, state }: ShardStatus): boolean =>
    state === "absent" ? usual.includes(name) : state === "stored" || words.length === 0;
  show(shards.filter(isShown), options);
}

async function fetch(words: string[], options: Options): Promise<void> {
  if (words.length === 0 && !options.all) throw usage("Name the platforms.", "Give triplets, or --all.");
  const requests = requestsFor(options.all ? [] : words, await recipeOf(options, "crossbake shards fetch"));
  const shards = await withBuildContext(options, async ({ shards }) => {
    shards.forecast.announce(shards.resolve(requests));
    // One at a time, since each bootstrap uses every processor.
    for (const request of requests) await shards.mount([request]);
    return (await listShards(shards, requests)).slice(0, requests.length);
  });
  show(shards, options);
}

function remove(names: string[], { all, outdated, json }: Options): Promise<void> {
  if (names.length === 0 && !all && !outdated)
    throw usage("Name the shards.", "Give names from crossbake shards list, or --all.");
  return withBuildContext({}, async ({ shards }) => {
    const listed = await listShards(shards, withMakers(await knownRequests(shards, [])));
    const known = listed.map(({ name }) => name);
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      const nearest = known.find((name) => name.includes(unknown)) ?? nearestSpelling(unknown, known);
      throw usage(`There is no shard ${unknown}.`, nearest ? `Did you mean ${nearest}?` : "See crossbake shards list.");
    }
    const chosen = listed.filter(
      ({ name, state }) => state !== "absent" && (all || names.includes(name) || (outdated && state === "outdated")),
    );
    const inUse = await removeShards(shards, chosen);
    if (json) return printJson({ ok: true, removed: chosen.filter((shard) => !inUse.includes(shard)), inUse });
    for (const shard of chosen) printLine(`${shard.name}: ${inUse.includes(shard) ? "in use, and kept" : "removed"}`);
    if (chosen.length === 0) printLine("The store holds no such shard.");
  });
}

async function update(names: string[], { write = false, json }: Options): Promise<void> {
  const unknown = names.find((name) => !GROUP_NAMES.includes(name));
  if (unknown !== undefined) {
    const nearest = nearestSpelling(unknown, GROUP_NAMES);
    throw usage(
      `There is no group ${unknown}.`,
      nearest ? `Did you mean ${nearest}?` : "shards/inputs.json lists them.",
    );
  }
  const changed = await withBuildContext({ locked: write }, ({ shards }) =>
    (write ? rewriteShippedLock : renewPins)(shards, names),
  );
  if (json) printJson({ ok: true, changed });
  else printLine(changed.length > 0 ? `New pins for ${changed.join(", ")}.` : "Every pin is current.");
}

async function lock({ json }: Options): Promise<void> {
  const file = await withBuildContext({}, ({ shards, settings }) => lockProject(shards, settings.cwd));
  if (json) printJson({ ok: true, file });
  else printLine(`Wrote ${file}. Commit it, and every machine gets the same compilers and cache keys.`);
}

async function exportTo(folder: string, words: string[], options: Options): Promise<void> {
  const exported = await withBuildContext(options, async ({ shards }) => {
    let requests = requestsFor(options.all ? [] : words, await recipeOf(options, "crossbake shards export"));
    if (words.length === 0 && !options.all) {
      requests = await knownRequests(shards, []);
      const stored = (await listShards(shards, requests))
        .filter(({ state }) => state === "stored")
        .map(({ name }) => name);
      requests = requests.filter(({ name }) => stored.includes(name));
    }
    await exportShards(shards, requests, folder);
    return (await listShards(shards, requests)).slice(0, requests.length);
  });
  show(exported, options);
}

function usage(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("usage", message, { hint, kind: "usage" });
}
