import { randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { filesOf, packTarball } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { fetchSources } from "@crossbake/sources";
import type { RemoteCache } from "@crossbake/store";
import { fetchShared } from "../cache.ts";
import { codeFingerprint } from "../cache-key.ts";
import { mapClosures } from "../dependencies.ts";
import type { Job, JobResult } from "../job.ts";
import type { RunContext } from "../types.ts";
import { connect } from "./connection.ts";
import { Dispatch } from "./dispatch.ts";
import { cacheFailure, type Order } from "./protocol.ts";

/** Lends a function that has a worker do a job. The graph stays here: a job is sent once its dependencies are done. */
export async function withQueue<T>(
  context: RunContext,
  url: string,
  work: (delegate: (job: Job) => Promise<JobResult>) => Promise<T>,
): Promise<T> {
  const { store } = context;
  const { connection, remote } = await connect(url, store);
  let dispatch: Dispatch | undefined;
  try {
    dispatch = new Dispatch(store, connection, url);
    if ((await dispatch.workerCount()) === 0) {
      store.emit({
        type: "warning",
        message: "The queue has no worker yet.",
        hint: "Start crossbake worker with the same --queue and --remote-cache.",
      });
    }
    return await work(delegateTo(dispatch, context, remote));
  } finally {
    await dispatch?.close();
    connection.disconnect();
  }
}

function delegateTo(dispatch: Dispatch, context: RunContext, remote: RemoteCache): (job: Job) => Promise<JobResult> {
  return async (job) => {
    const order = await orderFor(context, job, remote);
    const { progress, error } = await dispatch.answerTo(order, `${job.spec.recipe.name} ${triplet(job.spec.platform)}`);
    if (error) return { progress, error: new CrossbakeError(error.code, error.message, error) };
    const build = await fetchShared(context.store, order.ticket);
    return build ? { progress, build } : { progress, error: cacheFailure("The result") };
  };
}

async function orderFor(context: RunContext, job: Job, remote: RemoteCache): Promise<Order> {
  const { spec, records } = job;
  const { verbose, inMemory, timeout, memory, processes, force } = context.settings;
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
    settings: { verbose, inMemory, timeout, memory, processes, force },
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
