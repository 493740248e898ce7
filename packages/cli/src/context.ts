import { openStore, type Store } from "@crossbake/store";
import { Reporter } from "./reporter.ts";

export interface ContextOptions {
  offline?: boolean;
  verbose?: boolean;
  remoteCache?: string;
  remoteCacheReadOnly?: boolean;
}

/** Runs a command's work with the store open, and its events shown on standard error. */
export async function withStore<T>(
  { offline, verbose, remoteCache, remoteCacheReadOnly }: ContextOptions,
  work: (store: Store, reporter: Reporter) => Promise<T>,
): Promise<T> {
  const reporter = new Reporter(process.stderr, { verbose });
  const remote = remoteCache ? { url: remoteCache, readOnly: remoteCacheReadOnly } : undefined;
  const hasTerminal = process.stdin.isTTY && process.stderr.isTTY && !process.env.CI;
  const ask = hasTerminal ? (question: string) => askOnTerminal(question, reporter) : undefined;
  const store = await openStore({ offline, remote, emit: reporter.emit, ask });
  try {
    return await work(store, reporter);
  } finally {
    reporter.clear();
    await store.close();
  }
}

/** On standard error, since standard output may be a JSON document. The end of the input is an empty answer. */
async function askOnTerminal(question: string, reporter: Reporter): Promise<string> {
  reporter.usePlainLines();
  const lines = (await import("node:readline")).createInterface({ input: process.stdin, terminal: false });
  process.stderr.write(`${question}\n> `);
  const { value = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return value;
}
