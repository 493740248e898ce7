import { open, stat } from "node:fs/promises";
import { limitExceeded, readLimit } from "@crossbake/archive";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import type { Dispatcher } from "undici";
import { basicAuthorization, loginsFor } from "./logins.ts";
import { LIMITS } from "./network-limits.ts";
import { displayUrl, finalRefusal, type Progress, Refusal, receive } from "./transfer.ts";

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const GONE_STATUSES = [404, 410];
const PASSING_STATUSES = [206, 408, 416, 425, 429, 500, 502, 503, 504];
const USUAL_HEADERS = { "user-agent": "crossbake", accept: "*/*", "accept-encoding": "identity" };

export interface HttpRequest {
  /** With names in lower case. They are not passed on to another origin. */
  headers?: Readonly<Record<string, string>>;
  /** Makes it a POST. */
  body?: string;
}

export interface Attempt extends HttpRequest {
  dispatcherFor(url: URL): Promise<Dispatcher>;
  start: URL;
  file: string;
  progress: Progress;
}

/**
 * One attempt, which goes on where the last one stopped. Gives the body's Content-Encoding, or the `ftp:` address
 * that a redirect leads to. A plain `Error` is worth another attempt.
 */
export async function transferHttp(attempt: Attempt): Promise<URL | string | undefined> {
  const { start: url, file, progress } = attempt;
  const offset = attempt.body ? 0 : ((await unlessMissing(stat(file)))?.size ?? 0);
  const response = await follow(attempt, offset);
  if (response instanceof URL) return response;
  const { statusCode, headers, body } = response;
  const resumed = statusCode === 206 && String(headers["content-range"]).startsWith(`bytes ${offset}-`);
  const output = await open(file, resumed || statusCode === 429 || statusCode >= 500 ? "a" : "w");
  try {
    if (statusCode !== 200 && !resumed) throw await refusal(url, response);
    const present = resumed ? offset : 0;
    const total = headers["content-length"] ? present + Number(headers["content-length"]) : undefined;
    await receive(body, output, { url, present, total, progress });
    return headers["content-encoding"]?.toString();
  } finally {
    body.destroy();
    await output.close();
  }
}

async function follow(attempt: Attempt, offset: number): Promise<Dispatcher.ResponseData | URL> {
  const { start } = attempt;
  let url = start;
  for (let redirects = 0; redirects <= readLimit(LIMITS.redirects); redirects++) {
    const response = await ask(attempt, url, offset);
    const { location } = response.headers;
    if (!REDIRECT_STATUSES.includes(response.statusCode) || typeof location !== "string") return response;
    response.body.destroy();
    url = new URL(location, url);
    if (url.protocol === "ftp:") return url;
    if (!/^https?:$/.test(url.protocol)) {
      const message = `${displayUrl(start.href)} redirects to ${displayUrl(url.href)}, which is not HTTP.`;
      throw new CrossbakeError("download-failed", message, { hint: "Check the address." });
    }
  }
  throw limitExceeded(`The number of redirects from ${displayUrl(start.href)}`, LIMITS.redirects);
}

/** Asks with each login in turn, until one is not turned away. */
async function ask(attempt: Attempt, url: URL, offset: number): Promise<Dispatcher.ResponseData> {
  const { start, body } = attempt;
  const given = url.origin === start.origin ? attempt.headers : undefined;
  const logins = given?.authorization ? [undefined] : loginsFor(url, start);
  const dispatcher = await attempt.dispatcherFor(url);
  for (;;) {
    const login = logins.shift();
    const headers = {
      ...USUAL_HEADERS,
      range: offset > 0 ? `bytes=${offset}-` : undefined,
      authorization: login && basicAuthorization(login),
      ...given,
    };
    const path = url.pathname + url.search;
    const response = await dispatcher.request({
      origin: url.origin,
      path,
      method: body ? "POST" : "GET",
      headers,
      body,
    });
    // Dropping a body unread raises an error that nobody else listens for.
    response.body.on("error", () => {});
    // A signed address answers a needless login with 400 or 403.
    const isTurnedAway = (login ? [400, 401, 403] : [401]).includes(response.statusCode);
    if (!isTurnedAway || "retry-after" in response.headers || logins.length === 0) return response;
    response.body.destroy();
  }
}

async function refusal(url: URL, { statusCode: status, headers, body }: Dispatcher.ResponseData): Promise<Error> {
  const waitSeconds = retryAfter(headers);
  // GitHub says "too fast" with 403.
  if (PASSING_STATUSES.includes(status) || (status === 403 && waitSeconds !== undefined))
    return new Refusal(status, waitSeconds);
  if (GONE_STATUSES.includes(status)) return finalRefusal(url, status, "gone");
  const isXml = status === 403 && /xml/.test(String(headers["content-type"]));
  const start = isXml ? String((await body[Symbol.asyncIterator]().next()).value) : "";
  if (start.includes("<Code>AccessDenied</Code>")) return finalRefusal(url, status, "hidden");
  return finalRefusal(url, status, status === 401 ? "login" : undefined);
}

/** It is a number of seconds, or a date by the server's own clock. */
function retryAfter(headers: Dispatcher.ResponseData["headers"]): number | undefined {
  const text = String(headers["retry-after"] ?? "").trim();
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const seconds = (Date.parse(text) - (Date.parse(String(headers.date)) || Date.now())) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, Math.ceil(seconds));
}
