import { unpackArchive } from "@crossbake/archive";
import { asCrossbakeError, CrossbakeError, type Emit } from "@crossbake/core";
import type { Source } from "@crossbake/recipe";
import { sourceIdentities } from "@crossbake/sources";
import {
  download,
  keepWithinLimits,
  openStore,
  type RemoteOptions,
  readStoreLimits,
  type Store,
} from "@crossbake/store";
import { shareBuild } from "../cache.ts";
import { codeFingerprint } from "../cache-key.ts";
import { withContext } from "../context.ts";
import { mapClosures } from "../dependencies.ts";
import { emptyProgress, type JobResult } from "../job.ts";
import { runJob } from "../run-job.ts";
import { shareAnswer, sharedAnswer } from "./answers.ts";
import { type Answer, cacheFailure, type Order } from "./protocol.ts";

export interface WorkerOptions {
  queue: string;
  remote: RemoteOptions;
  jobs: number;
  locked?: boolean;
}

/** Each order opens the store anew, so that what it used can be evicted afterwards. */
export async function fulfil(order: Order, options: WorkerOptions, emit: Emit): Promise<Answer> {
  const store = await openStore({ emit, remote: options.remote });
  try {
    // Redis may have come back with a job that has been done since.
    const earlier = await sharedAnswer(store, order.ticket);
    if (earlier) return earlier;
    const answer = await answerTo(store, order, options);
    await shareAnswer(store, order.ticket, answer);
    return answer;
  } finally {
    await store.close();
  }
}

async function answerTo(store: Store, order: Order, options: WorkerOptions): Promise<Answer> {
  let progress = emptyProgress();
  try {
    const result = await build(store, order, options);
    progress = result.progress;
    if ("error" in result) throw result.error;
    if (!(await shareBuild(store, order.ticket, result.build))) throw cacheFailure("The result");
    await keepWithinLimits(store, readStoreLimits());
    return { progress };
  } catch (thrown) {
    const { code, message, hint, kind } = asCrossbakeError(thrown);
    return { progress, error: { code, message, hint, kind } };
  }
}

async function build(store: Store, order: Order, { jobs, locked }: WorkerOptions): Promise<JobResult> {
  if (order.code !== codeFingerprint()) {
    throw new CrossbakeError("worker-mismatch", "A worker has another release of Crossbake.", {
      hint: "Install the same one everywhere.",
      kind: "host",
    });
  }
  const fetch = ({ sha256 }: { sha256: string }): Promise<string> =>
    download(store, { label: sha256, urls: [() => Promise.reject(cacheFailure("An input"))], sha256, shared: true });
  const sources: Source[] = [];
  for (const [index, source] of order.spec.recipe.sources.entries()) {
    sources.push(await localSource(store, source, await fetch({ sha256: order.blobs[index] ?? "" })));
  }
  const spec = { ...order.spec, sdk: undefined, recipe: { ...order.spec.recipe, sources } };
  const dependencies = await mapClosures(order.dependencies, async ({ name, record }) => ({
    name,
    artifact: { record, fetch },
  }));
  const { verbose, inMemory, timeout, memory, processes, force } = order.settings;
  const job = {
    spec,
    sources: await sourceIdentities({ sources }),
    dependencies,
    records: order.records,
    concurrency: jobs,
  };
  const settings = { out: "", cwd: "", jobs, locked, verbose, inMemory, timeout, memory, processes, force };
  return withContext(store, settings, (context) => runJob(context, job));
}

/** The source with its bytes in place of its address, so that no order makes a worker read its own files. */
async function localSource(store: Store, source: Source, blob: string): Promise<Source> {
  if (source.type === "archive" || source.type === "file") return { ...source, url: blob, mirrors: [] };
  const folder = await store.temporaryFolder("source");
  await unpackArchive(blob, folder);
  if (source.type === "git") return { ...source, checkout: folder };
  return { ...source, path: folder, ignore: undefined, followSymlinks: false };
}
