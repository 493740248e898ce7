import { unpackArchive } from "@crossbake/archive";
import { asCrossbakeError, CrossbakeError, type CrossbakeEvent, type Emit } from "@crossbake/core";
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
import { Worker } from "bullmq";
import { shareBuild } from "../cache.ts";
import { codeFingerprint } from "../cache-key.ts";
import { withContext } from "../context.ts";
import { mapClosures } from "../dependencies.ts";
import { emptyProgress, type JobResult } from "../job.ts";
import { runJob } from "../run-job.ts";
import { type Answer, cacheFailure, connect, type Order, QUEUE_NAME } from "./protocol.ts";

/** A worker that is silent for this long is taken for dead, and its job goes to another. */
const LOCK_MS = 15_000;
const MOST_RESTARTS = 3;

export interface WorkerOptions {
  queue: string;
  remote: RemoteOptions;
  jobs: number;
  locked?: boolean;
}

/** Takes builds from the queue until `stop` fires, and then finishes those that it has. */
export async function serveQueue(store: Store, options: WorkerOptions, stop: AbortSignal): Promise<void> {
  const { connection } = await connect(options.queue, store);
  const settings = {
    connection,
    concurrency: options.jobs,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 3,
    maxStalledCount: MOST_RESTARTS,
  };
  const worker = new Worker<Order, Answer>(
    QUEUE_NAME,
    async (job) => {
      let sent: Promise<unknown> = Promise.resolve();
      const emit = (event: CrossbakeEvent): void => {
        if (event.type !== "build-output") store.emit(event);
        if (event.type.startsWith("task-")) return;
        sent = sent.then(() => job.updateProgress(event)).catch(() => {});
      };
      const answer = await answerTo(job.data, options, emit);
      store.emit({ type: "task-end", task: job.name, ok: !answer.error });
      await sent;
      return answer;
    },
    settings,
  );
  worker.on("error", (error) => store.emit({ type: "warning", message: `The queue: ${error.message}` }));
  await worker.waitUntilReady();
  store.emit({ type: "task-end", task: "Joining the queue", ok: true });
  if (!stop.aborted) await new Promise((resolve) => stop.addEventListener("abort", resolve));
  await worker.close();
  connection.disconnect();
}

/** Each job opens the store anew, so that what it used can be evicted afterwards. */
async function answerTo(order: Order, options: WorkerOptions, emit: Emit): Promise<Answer> {
  let progress = emptyProgress();
  const store = await openStore({ emit, remote: options.remote });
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
  } finally {
    await store.close();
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
  const { verbose, inMemory, timeout, force } = order.settings;
  const job = {
    spec,
    sources: await sourceIdentities({ sources }),
    dependencies,
    records: order.records,
    concurrency: jobs,
  };
  const settings = { out: "", cwd: "", jobs, locked, verbose, inMemory, timeout, force };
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
