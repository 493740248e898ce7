import { open, stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { type Limit, limitExceeded, readLimit } from "@crossbake/archive";
import { CrossbakeError, hasErrorCode, messageOf, unlessMissing } from "@crossbake/core";
import type { Dispatcher } from "undici";

const LIMITS = {
  bytes: { setting: "CROSSBAKE_MAX_DOWNLOAD_SIZE", fallback: 16 * 1024 ** 3, unit: "bytes" },
  redirects: { setting: "CROSSBAKE_MAX_REDIRECTS", fallback: 10, unit: "count" },
  retries: { setting: "CROSSBAKE_DOWNLOAD_RETRIES", fallback: 3, unit: "count" },
  stall: { setting: "CROSSBAKE_STALL_SECONDS", fallback: 60, unit: "seconds" },
} as const satisfies Record<string, Limit>;

const FIRST_PAUSE_MS = 250;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const GONE_STATUSES = [404, 410];
const PASSING_STATUSES = [408, 416, 425, 429, 500, 502, 503, 504];
const STALL_CODES = ["UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT", "UND_ERR_CONNECT_TIMEOUT"];
const NETWORK_HINT = "Check the address, the network and the proxy variables (https_proxy, http_proxy, no_proxy).";

export type Progress = (bytes: number, totalBytes?: number) => void;

export function maxDownloadBytes(): number {
  return readLimit(LIMITS.bytes);
}

/** An address without the password that it may hold. */
export function displayUrl(url: string): string {
  return url.replace(/(:\/\/)[^/\s]*@/g, "$1");
}

/**
 * Writes the body at `url` into `file` exactly as it is sent, and returns its Content-Encoding.
 * The code `not-found` means that the server itself said so.
 */
export async function fetchToFile(url: string, file: string, progress: Progress): Promise<string | undefined> {
  const retries = readLimit(LIMITS.retries);
  const dispatcher = await newDispatcher();
  try {
    for (let attempt = 0; ; attempt++) {
      try {
        return await transfer(dispatcher, new URL(url), file, progress);
      } catch (cause) {
        if (cause instanceof CrossbakeError || hasErrorCode(cause, "ENOSPC", "EDQUOT")) throw cause;
        if (attempt >= retries) throw gaveUp(url, attempt + 1, cause);
        await sleep(FIRST_PAUSE_MS * 2 ** Math.min(attempt, 6));
      }
    }
  } finally {
    await dispatcher.destroy();
  }
}

export async function newDispatcher(): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import("undici");
  const timeout = Math.ceil(readLimit(LIMITS.stall) * 1000);
  try {
    // Many proxies refuse to tunnel to port 80, so plain HTTP is forwarded.
    return new EnvHttpProxyAgent({
      proxyTunnel: false,
      connectTimeout: timeout,
      headersTimeout: timeout,
      bodyTimeout: timeout,
    });
  } catch (cause) {
    throw new CrossbakeError("bad-setting", `A proxy variable cannot be used: ${messageOf(cause)}`, {
      hint: "Write https_proxy and http_proxy as http://host:port.",
      kind: "usage",
      cause,
    });
  }
}

/** One attempt. A plain `Error` is worth another. */
async function transfer(
  dispatcher: Dispatcher,
  url: URL,
  file: string,
  progress: Progress,
): Promise<string | undefined> {
  const present = (await unlessMissing(stat(file)))?.size ?? 0;
  const { statusCode, headers, body } = await follow(dispatcher, url, present);
  const resumed = statusCode === 206 && String(headers["content-range"]).startsWith(`bytes ${present}-`);
  const output = await open(file, resumed || statusCode >= 500 ? "a" : "w");
  try {
    if (statusCode !== 200 && !resumed) throw refusal(url, statusCode);
    let bytes = resumed ? present : 0;
    const total = headers["content-length"] ? bytes + Number(headers["content-length"]) : undefined;
    const limit = maxDownloadBytes();
    for await (const chunk of body) {
      bytes += chunk.length;
      if (Math.max(bytes, total ?? 0) > limit) throw limitExceeded(`The size of ${displayUrl(url.href)}`, LIMITS.bytes);
      await output.appendFile(chunk);
      progress(bytes, total);
    }
    return headers["content-encoding"]?.toString();
  } finally {
    body.destroy();
    await output.close();
  }
}

async function follow(dispatcher: Dispatcher, start: URL, offset: number): Promise<Dispatcher.ResponseData> {
  let url = start;
  for (let redirects = 0; redirects <= readLimit(LIMITS.redirects); redirects++) {
    const headers: Record<string, string> = { "user-agent": "crossbake", accept: "*/*", "accept-encoding": "identity" };
    if (offset > 0) headers.range = `bytes=${offset}-`;
    if (start.username && url.origin === start.origin) {
      const login = decodeURIComponent(`${start.username}:${start.password}`);
      headers.authorization = `Basic ${Buffer.from(login).toString("base64")}`;
    }
    const path = url.pathname + url.search;
    const response = await dispatcher.request({ origin: url.origin, path, method: "GET", headers });
    // Dropping a body unread raises an error that nobody else listens for.
    response.body.on("error", () => {});
    const { location } = response.headers;
    if (!REDIRECT_STATUSES.includes(response.statusCode) || typeof location !== "string") return response;
    response.body.destroy();
    url = new URL(location, url);
    if (!/^https?:$/.test(url.protocol)) {
      const message = `${displayUrl(start.href)} redirects to ${displayUrl(url.href)}, which is not HTTP.`;
      throw new CrossbakeError("download-failed", message, { hint: "Check the address." });
    }
  }
  throw limitExceeded(`The number of redirects from ${displayUrl(start.href)}`, LIMITS.redirects);
}

function refusal(url: URL, status: number): Error {
  if (status === 206 || PASSING_STATUSES.includes(status))
    return new Error(`the server answered with status ${status}`);
  const message = `${displayUrl(url.href)} answered with status ${status}.`;
  return GONE_STATUSES.includes(status)
    ? new CrossbakeError("not-found", message, { hint: "Check the address, or add a mirror that still has the file." })
    : new CrossbakeError("download-failed", message, { hint: NETWORK_HINT });
}

function gaveUp(url: string, attempts: number, cause: unknown): CrossbakeError {
  const reason = hasErrorCode(cause, ...STALL_CODES)
    ? `nothing arrived for ${readLimit(LIMITS.stall)} s (${LIMITS.stall.setting})`
    : messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  const message = `${displayUrl(url)} failed ${attempts === 1 ? "once" : `${attempts} times`}: ${reason}.`;
  return new CrossbakeError("download-failed", message, { hint: NETWORK_HINT, cause });
}
