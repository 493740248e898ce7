// What the protocols share.
import type { FileHandle } from "node:fs/promises";
import { limitExceeded } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import { LIMITS, maxDownloadBytes } from "./network-limits.ts";

export const NETWORK_HINT =
  "Check the address, the network and the proxy variables (https_proxy, http_proxy, no_proxy).";

export type Progress = (bytes: number, totalBytes?: number) => void;

/** An address without the password that it may hold. */
export function displayUrl(url: string): string {
  return url.replace(/(:\/\/)[^/\s]*@/g, "$1");
}

/** A server's "no". Thrown by itself, it is worth another attempt; otherwise it is an error's cause. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    /** How long the server asks to be left alone. */
    readonly waitSeconds?: number,
  ) {
    super(`the server answered with status ${status}`);
  }
}

/** A refusal that no further attempt would change. */
export function finalRefusal(url: URL, status: number, meaning?: "gone" | "hidden" | "login"): CrossbakeError {
  const hint = {
    gone: "Check the address, or add a mirror that still has the file.",
    hidden: "S3 says so of a missing file too. Check the address, and that the bucket lets you read it.",
    login: `Check the address. If it needs a login, put "machine ${url.hostname} login … password …" in ~/.netrc.`,
    other: NETWORK_HINT,
  }[meaning ?? "other"];
  const message = `${displayUrl(url.href)} answered with status ${status}.`;
  const code = meaning === "gone" || meaning === "hidden" ? "not-found" : "download-failed";
  return new CrossbakeError(code, message, { hint, cause: new Refusal(status) });
}

/** Appends a body to the `present` bytes of `output`, within the limit on a download's size. */
export async function receive(
  body: AsyncIterable<Buffer>,
  output: FileHandle,
  { url, present, total, progress }: { url: URL; present: number; total?: number; progress: Progress },
): Promise<void> {
  const limit = maxDownloadBytes();
  let bytes = present;
  for await (const chunk of body) {
    bytes += chunk.length;
    if (Math.max(bytes, total ?? 0) > limit) throw limitExceeded(`The size of ${displayUrl(url.href)}`, LIMITS.bytes);
    await output.appendFile(chunk);
    progress(bytes, total);
  }
}
