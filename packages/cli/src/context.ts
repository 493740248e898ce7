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
  const store = await openStore({ offline, remote, emit: reporter.emit });
  try {
    return await work(store, reporter);
  } finally {
    reporter.clear();
    await store.close();
  }
}
