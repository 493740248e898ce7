import { CrossbakeError, messageOf } from "@crossbake/core";
import { certificateHint, displayUrl, type RemoteCache, type Store, trustedAuthorities } from "@crossbake/store";
import { Redis } from "ioredis";

const CONNECT_TIMEOUT_MS = 10_000;
export const RECONNECT_MS = 500;
/** After a restart, workers get this long to say which orders they still have. */
export const GRACE_MS = 4 * RECONNECT_MS;

/** A connection that comes back after any outage, and warns once of each. */
export async function connect(url: string, store: Store): Promise<{ connection: Redis; remote: RemoteCache }> {
  if (!/^rediss?:\/\//.test(url) || !store.remote?.isWritable) {
    throw new CrossbakeError("usage", "A queue needs a redis: URL, and a remote cache that can be written.", {
      hint: "Give --queue redis://HOST:PORT and --remote-cache URL.",
      kind: "usage",
    });
  }
  const connection = new Redis(url, {
    maxRetriesPerRequest: null,
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    retryStrategy: () => RECONNECT_MS,
    ...(url.startsWith("rediss:") && { tls: { secureContext: await trustedAuthorities() } }),
  });
  let complaint: unknown;
  connection.on("error", (error) => {
    complaint ??= error;
  });
  // A server that is not there at the start is a mistake.
  await connection.connect().catch((cause: unknown) => {
    connection.disconnect();
    throw unreachable(url, `cannot be reached: ${messageOf(complaint ?? cause)}`, certificateHint(complaint));
  });
  const warnOfNextOutage = (): void =>
    void connection.once("reconnecting", () => {
      store.emit({ type: "warning", message: `The queue at ${displayUrl(url)} has gone away. Waiting for it.` });
      connection.once("ready", warnOfNextOutage);
    });
  warnOfNextOutage();
  return { connection, remote: store.remote };
}

export function unreachable(
  url: string,
  problem: string,
  hint = "Check the address, and that Redis runs there.",
): CrossbakeError {
  return new CrossbakeError("queue-unreachable", `The queue at ${displayUrl(url)} ${problem}`, { hint, kind: "host" });
}

/** Commands wait out an outage for ever, so whoever must not gives them this long. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, ms, new Error("it does not answer"));
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
