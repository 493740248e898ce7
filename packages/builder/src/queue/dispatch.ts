import { type Limit, readLimit } from "@crossbake/archive";
import { CrossbakeError, type CrossbakeEvent, messageOf } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { Queue, QueueEvents } from "bullmq";
import type { Redis } from "ioredis";
import { isClaimed, sharedAnswer } from "./answers.ts";
import { GRACE_MS, unreachable, within } from "./connection.ts";
import { type Answer, type Order, QUEUE_NAME } from "./protocol.ts";

const OUTAGE: Limit = { setting: "CROSSBAKE_QUEUE_OUTAGE_SECONDS", fallback: 120, unit: "seconds" };
const KEPT = { age: 3600 };
const POLL_MS = 1000;
const COMMAND_MS = 10_000;

/** What Redis knows of an order. `claimed` is one that a worker is busy with, although its job is gone or given up. */
type Standing =
  | { state: "queued" | "claimed" | "unknown" }
  | { state: "answered"; answer: Answer }
  | { state: "abandoned" | "away"; reason: string };

/** Gets orders answered. Events only hasten that: one that is sent during an outage is never heard. */
export class Dispatch {
  readonly #queue: Queue<Order, Answer>;
  readonly #events: QueueEvents;
  readonly #patienceMs = readLimit(OUTAGE) * 1000;
  /** For each open order, what ends its pause. */
  readonly #wakers = new Map<string, () => void>();

  constructor(
    private readonly store: Store,
    private readonly connection: Redis,
    private readonly url: string,
  ) {
    // Whatever fails is met again by `answerTo`.
    this.#queue = new Queue<Order, Answer>(QUEUE_NAME, { connection }).on("error", () => {});
    this.#events = new QueueEvents(QUEUE_NAME, { connection })
      .on("error", () => {})
      .on("progress", ({ jobId, data }) => this.#wakers.has(jobId) && store.emit(data as CrossbakeEvent))
      .on("completed", ({ jobId }) => this.#wakers.get(jobId)?.());
  }

  /** Nothing where Redis does not say. */
  workerCount(): Promise<number | undefined> {
    const count = this.#events.waitUntilReady().then(() => this.#queue.getWorkersCount());
    return within(COMMAND_MS, count).catch(() => undefined);
  }

  /** Sends an order, and sends it again if Redis loses it before a worker has it. */
  async answerTo(order: Order, label: string): Promise<Answer> {
    const { ticket } = order;
    let [heardAt, sendAt] = [performance.now(), 0];
    try {
      for (;;) {
        // Begun first, so that no event is missed between a look and a pause.
        const pause = this.#pause(ticket);
        let standing = await this.#ask(() => this.#standingOf(ticket));
        if (standing.state === "answered") return standing.answer;
        const shared = standing.state !== "queued" && sendAt > 0 && (await sharedAnswer(this.store, ticket));
        if (shared) return shared;
        if (standing.state === "abandoned") throw abandoned(standing.reason);
        const now = performance.now();
        if (standing.state === "unknown" && now >= sendAt) standing = await this.#ask(() => this.#send(order, label));
        sendAt = standing.state === "unknown" ? Math.min(sendAt, now + GRACE_MS) : Number.POSITIVE_INFINITY;
        if (standing.state !== "away" && standing.state !== "unknown") heardAt = now;
        if (standing.state === "away" && now - heardAt > this.#patienceMs) throw this.#gaveUp(standing.reason);
        await pause;
      }
    } finally {
      this.#wakers.get(ticket)?.();
      this.#wakers.delete(ticket);
    }
  }

  async close(): Promise<void> {
    await within(COMMAND_MS, Promise.all([this.#queue.close(), this.#events.close()])).catch(() => {});
  }

  #pause(ticket: string): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_MS);
      this.#wakers.set(ticket, () => resolve(clearTimeout(timer)));
    });
  }

  async #ask(question: () => Promise<Standing>): Promise<Standing> {
    if (this.connection.status !== "ready") return { state: "away", reason: "it takes no connection" };
    return within(COMMAND_MS, question()).catch((error: unknown) => ({ state: "away", reason: messageOf(error) }));
  }

  async #standingOf(ticket: string): Promise<Standing> {
    if (!["unknown", "completed", "failed"].includes(await this.#queue.getJobState(ticket))) return { state: "queued" };
    const job = await this.#queue.getJob(ticket);
    if (job?.returnvalue) return { state: "answered", answer: job.returnvalue };
    if (await isClaimed(this.connection, ticket)) return { state: "claimed" };
    return job?.failedReason ? { state: "abandoned", reason: job.failedReason } : { state: "unknown" };
  }

  async #send(order: Order, label: string): Promise<Standing> {
    await this.#queue.add(label, order, { jobId: order.ticket, removeOnComplete: KEPT, removeOnFail: KEPT });
    return { state: "queued" };
  }

  #gaveUp(reason: string): CrossbakeError {
    const hint = `Start Redis and run the build again: what has finished is cached. ${OUTAGE.setting} sets the wait.`;
    return unreachable(this.url, `has been of no use for ${this.#patienceMs / 1000} s: ${reason}`, hint);
  }
}

function abandoned(reason: string): CrossbakeError {
  return new CrossbakeError("worker-failed", `No worker finished it: ${reason}`, {
    hint: "See the workers' output.",
    kind: "host",
  });
}
