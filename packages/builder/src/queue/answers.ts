// Redis may forget all that it holds. So answers also go through the shared cache, and workers keep saying what they do.
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "@crossbake/store";
import type { Redis } from "ioredis";
import { GRACE_MS, RECONNECT_MS, within } from "./connection.ts";
import { type Answer, QUEUE_NAME, SILENCE_MS } from "./protocol.ts";

const FILE = "answer.json";
const FORMAT_VERSION = 1;

export function shareAnswer(store: Store, ticket: string, answer: Answer): Promise<unknown> {
  return store.withTemporaryFolder("answer", async (folder) => {
    await writeFile(join(folder, FILE), JSON.stringify({ formatVersion: FORMAT_VERSION, answer }));
    return store.remote?.putEntry(remoteKey(ticket), folder);
  });
}

export function sharedAnswer(store: Store, ticket: string): Promise<Answer | undefined> {
  return store.withTemporaryFolder("answer", async (folder) => {
    if (!(await store.remote?.getEntry(remoteKey(ticket), folder))) return undefined;
    const { formatVersion, answer } = JSON.parse(await readFile(join(folder, FILE), "utf8"));
    return formatVersion === FORMAT_VERSION ? answer : undefined;
  });
}

/** A worker's word that it is busy with an order. It outlasts Redis's own record of the job. */
export class Claims {
  readonly #held = new Set<string>();
  #reconnectedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly connection: Redis) {
    connection.on("ready", () => {
      this.#reconnectedAt = performance.now();
      for (const ticket of this.#held) this.#renew(ticket);
    });
  }

  /** Does `work` once no other worker claims the order, which Redis hands out again if it starts from an old snapshot. */
  async hold<T>(ticket: string, work: () => Promise<T>): Promise<T> {
    await sleep(Math.max(0, this.#reconnectedAt + GRACE_MS - performance.now()));
    const take = (): Promise<unknown> => this.connection.set(claimKey(ticket), 1, "PX", SILENCE_MS, "NX");
    // Without Redis, the worst is that a build is done twice.
    while (!(await within(GRACE_MS, take()).catch(() => true))) await sleep(RECONNECT_MS);
    this.#held.add(ticket);
    const timer = setInterval(() => this.#renew(ticket), SILENCE_MS / 3);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      this.#held.delete(ticket);
      this.connection.del(claimKey(ticket)).catch(() => {});
    }
  }

  #renew(ticket: string): void {
    if (this.connection.status === "ready") this.connection.set(claimKey(ticket), 1, "PX", SILENCE_MS).catch(() => {});
  }
}

export async function isClaimed(connection: Redis, ticket: string): Promise<boolean> {
  return (await connection.exists(claimKey(ticket))) > 0;
}

function remoteKey(ticket: string): string {
  return `crossbake answer ${ticket}`;
}

function claimKey(ticket: string): string {
  return `${QUEUE_NAME}:claim:${ticket}`;
}
