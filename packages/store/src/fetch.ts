import { setTimeout as sleep } from "node:timers/promises";
import { readLimit } from "@crossbake/archive";
import { CrossbakeError, type Emit, hasErrorCode, messageOf } from "@crossbake/core";
import type { Dispatcher } from "undici";
import { certificateHint } from "./certificates.ts";
import { newDispatcher } from "./dispatcher.ts";
import { type Attempt, type HttpRequest, transferHttp } from "./http.ts";
import { LIMITS } from "./network-limits.ts";
import { displayUrl, NETWORK_HINT, type Progress, Refusal } from "./transfer.ts";

const FIRST_PAUSE_MS = 250;
const STALL_CODES = ["UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT", "UND_ERR_CONNECT_TIMEOUT"];

export interface FetchOptions extends HttpRequest {
  /** Is told when a server asks for a wait. */
  emit?: Emit;
}

/**
 * Writes the body at an `http(s):` or `ftp:` address into `file` exactly as it is sent, and returns its Content-Encoding.
 * The code `not-found` means that the server itself said so.
 */
export async function fetchToFile(
  url: string,
  file: string,
  progress: Progress,
  { emit, ...request }: FetchOptions = {},
): Promise<string | undefined> {
  const dispatchers = new Map<string, Dispatcher>();
  const dispatcherFor = async ({ origin }: URL): Promise<Dispatcher> => {
    const dispatcher = dispatchers.get(origin) ?? (await newDispatcher(origin));
    dispatchers.set(origin, dispatcher);
    return dispatcher;
  };
  try {
    return await withRetries(url, emit, () =>
      transfer({ ...request, dispatcherFor, start: new URL(url), file, progress }),
    );
  } finally {
    await Promise.all([...dispatchers.values()].map((dispatcher) => dispatcher.destroy()));
  }
}

async function transfer(attempt: Attempt): Promise<string | undefined> {
  const { start, file, progress } = attempt;
  const outcome = start.protocol === "ftp:" ? start : await transferHttp(attempt);
  if (!(outcome instanceof URL)) return outcome;
  await (await import("./ftp.ts")).transferFtp(outcome, start, file, progress);
  return undefined;
}

async function withRetries<T>(url: string, emit: Emit | undefined, work: () => Promise<T>): Promise<T> {
  const retries = readLimit(LIMITS.retries);
  let patience = readLimit(LIMITS.waiting);
  for (let attempt = 0; ; attempt++) {
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof CrossbakeError || hasErrorCode(cause, "ENOSPC", "EDQUOT")) throw cause;
      if (attempt >= retries || certificateHint(cause)) throw gaveUp(url, attempt + 1, cause);
      const asked = (cause instanceof Refusal && cause.waitSeconds) || 0;
      if (asked > patience) throw tooLongAWait(url, asked, cause);
      patience -= asked;
      if (asked > 0) emit?.({ type: "warning", message: `${displayUrl(url)} asks for a wait of ${asked} s.` });
      await sleep(Math.max(asked * 1000, FIRST_PAUSE_MS * 2 ** Math.min(attempt, 6)));
    }
  }
}

function tooLongAWait(url: string, seconds: number, cause: unknown): CrossbakeError {
  const bound = `a download waits at most ${readLimit(LIMITS.waiting)} s in all`;
  return new CrossbakeError(
    "download-failed",
    `${displayUrl(url)} asks for a wait of ${seconds} s (Retry-After), but ${bound}.`,
    {
      hint: `Try again later, add a mirror, or raise ${LIMITS.waiting.setting}.`,
      cause,
    },
  );
}

function gaveUp(url: string, attempts: number, cause: unknown): CrossbakeError {
  const reason = hasErrorCode(cause, ...STALL_CODES)
    ? `nothing arrived for ${readLimit(LIMITS.stall)} s (${LIMITS.stall.setting})`
    : messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  const message = `${displayUrl(url)} failed ${attempts === 1 ? "once" : `${attempts} times`}: ${reason}.`;
  return new CrossbakeError("download-failed", message, { hint: certificateHint(cause) ?? NETWORK_HINT, cause });
}
