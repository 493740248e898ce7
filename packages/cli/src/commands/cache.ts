import { formatSize } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import {
  evict,
  freeBytes,
  isLimited,
  listEntries,
  readStoreLimits,
  type StoreEntry,
  verifyStore,
} from "@crossbake/store";
import type { Command } from "commander";
import { withStore } from "../context.ts";
import { printJson, printLine, printTable } from "../output.ts";

interface Options {
  json?: boolean;
  maxSize?: string;
  maxEntries?: string;
  minFree?: string;
  policy?: string;
  all?: boolean;
  dryRun?: boolean;
}

export function register(program: Command): void {
  const cache = program.command("cache").description("look after the store");
  const add = (name: string, description: string): Command =>
    cache.command(name).description(description).option("--json", "print one JSON document");
  add("info", "show what the store holds").action(info);
  add("prune", "remove entries until the store is within limits")
    .option("--max-size <size>", "such as 20G")
    .option("--max-entries <n>", "the most entries to keep")
    .option("--min-free <size>", "the room to keep free on the store's disk")
    .option("--policy <name>", "lru (default) or lfu: least recently or least often used goes first")
    .option("--all", "remove all that is not in use")
    .option("--dry-run", "only show what would go")
    .action(prune);
  add("verify", "check every entry against its hash, and remove the damaged").action(verify);
}

function info({ json }: Options): Promise<void> {
  return withStore({}, async (store) => {
    const entries = await listEntries(store);
    const kinds = [...new Set(entries.map(({ kind }) => kind))].map((kind) => ({
      kind,
      ...totalOf(entries.filter((entry) => entry.kind === kind)),
    }));
    const summary = { home: store.home, ...totalOf(entries), freeBytes: await freeBytes(store), kinds };
    if (json) return printJson({ ok: true, ...summary, limits: readStoreLimits() });
    printLine(`${store.home}, with ${formatSize(summary.freeBytes)} free on its disk`);
    const rows = [...kinds, { ...summary, kind: "total" }].map((row) => [
      row.kind,
      `${row.entries}`,
      formatSize(row.bytes),
    ]);
    printTable([["Kind", "Entries", "Size"], ...rows]);
  });
}

function prune({ json, all, dryRun, policy, ...flags }: Options): Promise<void> {
  const maxEntries = all ? "0" : flags.maxEntries;
  const limits = readStoreLimits({
    "max-size": flags.maxSize,
    "max-entries": maxEntries,
    "min-free": flags.minFree,
    policy,
  });
  if (!isLimited(limits)) {
    throw new CrossbakeError("usage", "No limit is set, so nothing would go.", {
      hint: "Give --max-size, --max-entries, --min-free or --all.",
      kind: "usage",
    });
  }
  return withStore({}, async (store) => {
    const { removed, withinLimits } = await evict(store, limits, { dryRun });
    if (json) return printJson({ ok: true, removed, withinLimits });
    printTable(removed.map(({ kind, key, bytes }) => [kind, key, formatSize(bytes)]));
    printLine(`${dryRun ? "Would free" : "Freed"} ${formatSize(totalOf(removed).bytes)}.`);
    if (!withinLimits) printLine("The limits are still not met: the rest is in use, or is not the store's.");
  });
}

function verify({ json }: Options): Promise<void> {
  return withStore({}, async (store) => {
    const result = await verifyStore(store);
    const ok = result.damaged.length === 0;
    if (!ok) process.exitCode = 1;
    if (json) return printJson({ ok, ...result });
    for (const { kind, key, problem, removed } of result.damaged) {
      printLine(
        `${kind}/${key}: ${problem}. ${removed ? "Removed; it is made again when needed." : "It is in use, and stays."}`,
      );
    }
    printLine(`Checked: ${result.checked}. Damaged: ${result.damaged.length}.`);
  });
}

function totalOf(entries: readonly StoreEntry[]): { entries: number; bytes: number } {
  return { entries: entries.length, bytes: entries.reduce((sum, { bytes }) => sum + bytes, 0) };
}
