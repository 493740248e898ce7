import { randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { filesOf, packTarball } from "@crossbake/artifact";
import { CrossbakeError, type CrossbakeEvent, messageOf } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { fetchSources } from "@crossbake/sources";
import type { RemoteCache } from "@crossbake/store";
import { Queue, QueueEvents } from "bullmq";
import { fetchShared } from "../cache.ts";
import { codeFingerprint } from "../cache-key.ts";
import { mapClosures } from "../dependencies.ts";
import type { Job, JobResult } from "../job.ts";
import type { RunContext } from "../types.ts";
import { type Answer, cacheFailure, connect, type Order, QUEUE_NAME } from "./protocol.ts";

const KEPT_SECONDS = 3600;

/** Lends a function that has a worker do a job. The graph stays here: a job is sent once its dependencies are done. */
export async function withQueue<T>(
  context: RunContext,
  url: string,
  work: (delegate: (job: Job) => Promise<JobResult>) => Promise<T>,
): Promise<T> {
  const { store } = context;
  const { connection, remote } = await connect(url, store);
  const [queue, events] = [
    new Queue<Order, Answer>(QUEUE_NAME, { connection }),
    new QueueEvents(QUEUE_NAME, { connection }),
  ];
  const tickets = new Set<string>();
  events
    .setMaxListeners(0)
    .on("progress", ({ jobId, data }) => tickets.has(jobId) && store.emit(data as CrossbakeEvent));
  queue.setMaxListeners(0);
  const delegate = async (job: Job): Promise<JobResult> => {
    const order = await orderFor(context, job, remote);
    tickets.add(order.ticket);
    const label = `${job.spec.recipe.name} ${triplet(job.spec.platform)}`;
    const kept = { age: KEPT_SECONDS };
    const queued = await queue.add(label, order, { jobId: order.ticket, removeOnComplete: kept, removeOnFail: kept });
    const { progress, error } = await queued.waitUntilFinished(events).catch((cause: unknown) => {
      throw new CrossbakeError("worker-failed", `No worker finished it: ${messageOf(cause)}`, {
        hint: "See the workers' output.",
        kind: "host",
      });
    });
    if (error) return { progress, error: new CrossbakeError(error.code, error.message, error) };
    const build = await fetchShared(store, order.ticket);
    return build ? { progress, build } : { progress, error: cacheFailure("The result") };
  };
  try {
    await events.waitUntilReady();
    if ((await queue.getWorkersCount()) === 0) {
      store.emit({
        type: "warning",
        message: "The queue has no worker yet.",
        hint: "Start crossbake worker with the same --queue and --remote-cache.",
      });
    }
    return await work(delegate);
  } finally {
    await Promise.all([queue.close(), events.close()]);
    connection.disconnect();
  }
}

async function orderFor(context: RunContext, job: Job, remote: RemoteCache): Promise<Order> {
  const { spec, records } = job;
  const { verbose, inMemory, timeout, force } = context.settings;
  const dependencies = await mapClosures(job.dependencies, async ({ name, artifact }) => {
    for (const file of filesOf({ ...artifact.record, logs: undefined })) {
      if (!(await remote.putBlob(await artifact.fetch(file), file.sha256))) throw cacheFailure(file.tarball);
    }
    return { name, record: artifact.record };
  });
  const blobs = await context.once(spec.recipe, "blobs", () => shareSources(context, job, remote));
  return {
    code: codeFingerprint(),
    ticket: randomUUID(),
    spec,
    blobs,
    dependencies,
    records,
    settings: { verbose, inMemory, timeout, force },
  };
}

async function shareSources(
  { store, settings }: RunContext,
  { spec, sources }: Job,
  remote: RemoteCache,
): Promise<string[]> {
  const blobs: string[] = [];
  for (const { source, label, path } of await fetchSources(store, spec.recipe, sources, settings.out)) {
    const packed = join(await store.temporaryFolder("source"), "folder.tar.gz");
    const isFolder = (await stat(path)).isDirectory();
    const sha256 = isFolder ? (await packTarball(path, packed)).sha256 : "sha256" in source ? source.sha256 : "";
    if (!(await remote.putBlob(isFolder ? packed : ((await store.findFile(sha256)) ?? path), sha256)))
      throw cacheFailure(label);
    blobs.push(sha256);
  }
  return blobs;
}
