import type { ManifestBuild, ManifestDependency } from "@crossbake/artifact";
import { CrossbakeError, type ErrorKind, messageOf } from "@crossbake/core";
import { displayUrl, type RemoteCache, type Store } from "@crossbake/store";
import { Redis } from "ioredis";
import type { Dependencies } from "../dependencies.ts";
import type { Progress } from "../job.ts";
import type { BuildSpec } from "../spec.ts";

export const QUEUE_NAME = "crossbake";
const CONNECT_TIMEOUT_MS = 10_000;

/** What a worker needs for one build. Every file travels through the shared cache. */
export interface Order {
  /** The submitter's. Another release would give other bytes for the same key. */
  code: string;
  /** Names the result in the shared cache. */
  ticket: string;
  spec: BuildSpec;
  /** For each of the recipe's sources, the SHA-256 of its file, or of a tarball of its folder. */
  blobs: string[];
  dependencies: Dependencies<{ name: string; record: ManifestBuild }>;
  records: readonly ManifestDependency[];
  settings: { verbose?: boolean; inMemory?: boolean; timeout?: number; force?: boolean };
}

/** A failed build is an answer too. Only a worker's death makes a job run again. */
export interface Answer {
  progress: Progress;
  error?: { code: string; message: string; hint?: string; kind: ErrorKind };
}

export async function connect(url: string, store: Store): Promise<{ connection: Redis; remote: RemoteCache }> {
  if (!/^rediss?:\/\//.test(url) || !store.remote?.isWritable) {
    throw new CrossbakeError("usage", "A queue needs a redis: URL, and a remote cache that can be written.", {
      hint: "Give --queue redis://HOST:PORT and --remote-cache URL.",
      kind: "usage",
    });
  }
  // BullMQ waits out an outage, but a server that is not there at the start is a mistake.
  const connection = new Redis(url, {
    maxRetriesPerRequest: null,
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
  });
  let complaint: unknown;
  connection.on("error", (error) => {
    complaint ??= error;
  });
  await connection.connect().catch((cause: unknown) => {
    connection.disconnect();
    const message = `The queue at ${displayUrl(url)} cannot be reached: ${messageOf(complaint ?? cause)}`;
    throw new CrossbakeError("queue-unreachable", message, {
      hint: "Check the address, and that Redis runs there.",
      kind: "host",
    });
  });
  return { connection, remote: store.remote };
}

export function cacheFailure(what: string): CrossbakeError {
  return new CrossbakeError("remote-cache-failed", `${what} could not pass through the remote cache.`, {
    hint: "The submitter and every worker need to read and write the same one.",
    kind: "host",
  });
}
