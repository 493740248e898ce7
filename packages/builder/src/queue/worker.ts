import type { CrossbakeEvent } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { type Job, Worker } from "bullmq";
import { Claims } from "./answers.ts";
import { connect, within } from "./connection.ts";
import { fulfil, type WorkerOptions } from "./fulfil.ts";
import { type Answer, type Order, QUEUE_NAME, SILENCE_MS } from "./protocol.ts";

const MOST_RESTARTS = 3;
/** For telling Redis the last news. The answers are in the shared cache by then. */
const FAREWELL_MS = 3000;
/** What BullMQ says during an outage, and of the jobs that Redis has forgotten in one. */
const OF_AN_OUTAGE =
  /ECONN|EPIPE|Connection is closed|Missing (key|lock) for job|could not renew lock|Lock mismatch|not in the active state/;

/** Takes builds from the queue until `stop` fires, and then finishes those that it has. It waits out any outage. */
export async function serveQueue(store: Store, options: WorkerOptions, stop: AbortSignal): Promise<void> {
  const { connection } = await connect(options.queue, store);
  const claims = new Claims(connection);
  const running = new Map<string, Promise<Answer>>();
  const run = async (job: Job<Order, Answer>): Promise<Answer> => {
    let sent: Promise<unknown> = Promise.resolve();
    const emit = (event: CrossbakeEvent): void => {
      if (event.type !== "build-output") store.emit(event);
      if (event.type.startsWith("task-")) return;
      sent = sent.then(() => job.updateProgress(event)).catch(() => {});
    };
    const answer = await claims.hold(job.data.ticket, () => fulfil(job.data, options, emit));
    store.emit({ type: "task-end", task: job.name, ok: !answer.error });
    await within(connection.status === "ready" ? SILENCE_MS : 0, sent).catch(() => {});
    return answer;
  };
  const take = (job: Job<Order, Answer>): Promise<Answer> => {
    const { ticket } = job.data;
    // After an outage, a job that is still running here may be handed out again.
    const answer = running.get(ticket) ?? run(job).finally(() => running.delete(ticket));
    running.set(ticket, answer);
    return answer;
  };
  const worker = new Worker<Order, Answer>(QUEUE_NAME, take, {
    connection,
    concurrency: options.jobs,
    lockDuration: SILENCE_MS,
    stalledInterval: SILENCE_MS / 3,
    maxStalledCount: MOST_RESTARTS,
    runRetryDelay: 1000,
  });
  worker.on("error", ({ message }) => {
    if (!OF_AN_OUTAGE.test(message)) store.emit({ type: "warning", message: `The queue: ${message}` });
  });
  void worker.waitUntilReady().then(
    () => store.emit({ type: "task-end", task: "Joining the queue", ok: true }),
    () => {},
  );
  if (!stop.aborted) await new Promise((resolve) => stop.addEventListener("abort", resolve));
  // Closing gently would wait for a Redis that is away.
  const paused = worker.pause().catch(() => {});
  await Promise.allSettled(running.values());
  await within(FAREWELL_MS, paused).catch(() => {});
  while (running.size > 0) await Promise.allSettled(running.values());
  await worker.close(true);
  connection.disconnect();
}
