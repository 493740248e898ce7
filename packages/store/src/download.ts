import { createReadStream, createWriteStream } from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CrossbakeError, reportTask, sha256OfFile, unlessMissing } from "@crossbake/core";
import { normaliseSha256 } from "./checksum.ts";
import { fetchToFile } from "./fetch.ts";
import { maxDownloadBytes } from "./network-limits.ts";
import type { Store } from "./store.ts";
import { displayUrl, type Progress } from "./transfer.ts";

/** An `http(s):`, `ftp:` or `file:` URL, a path, or a function that puts the file in the store by its own means. */
export type Origin = string | (() => Promise<string>);

export interface Download {
  /** What the user knows the file as. */
  label: string;
  /** Tried in order. */
  urls: readonly Origin[];
  sha256: string;
  size?: number;
  /** Replaces the download's own task, where it is part of a larger one. */
  progress?: Progress;
  /** Whether the remote cache is asked first, and given the file afterwards. */
  shared?: boolean;
}

/** Of several origins' failures, the first of these codes speaks for all. So `not-found` means that all said so. */
const TELLING_CODES = [
  "hash-mismatch",
  "limit-exceeded",
  "no-debian-mirror",
  "debian-index-failed",
  "debian-key-missing",
  "offline",
  "download-failed",
];

/** The path of the stored file with this hash, which is fetched first if need be. */
export async function download(store: Store, request: Download): Promise<string> {
  const sha256 = normaliseSha256(request.sha256);
  const remote = request.shared ? store.remote : undefined;
  const tryOrigins = async (): Promise<string> => {
    const fromRemote =
      remote &&
      (await store.withTemporaryFolder("download", async (folder) => {
        const file = join(folder, "body");
        return (await remote.getBlob(sha256, file)) && store.addFile(file, sha256);
      }));
    if (fromRemote) return fromRemote;
    const failures: CrossbakeError[] = [];
    for (const origin of request.urls) {
      try {
        return await (typeof origin === "string" ? fetchFrom(store, origin, { ...request, sha256 }) : origin());
      } catch (error) {
        if (!(error instanceof CrossbakeError)) throw error;
        failures.push(error);
      }
    }
    throw allFailed(request.label, failures);
  };
  const found = await store.findFile(sha256);
  const path =
    found ?? (await store.withLock(`download ${sha256}`, async () => (await store.findFile(sha256)) ?? tryOrigins()));
  await remote?.putBlob(path, sha256);
  return path;
}

export function offlineError(label: string): CrossbakeError {
  return new CrossbakeError("offline", `${label} is not in the store, and --offline forbids fetching it.`, {
    hint: "Run once without --offline.",
  });
}

async function fetchFrom(store: Store, url: string, request: Download): Promise<string> {
  const { label, sha256, size } = request;
  if (!/^(https?|ftp):/i.test(url)) return addLocalFile(store, url, sha256);
  if (!URL.canParse(url)) throw badAddress(url);
  if (store.offline) throw offlineError(displayUrl(url));
  const fetch = (progress: Progress): Promise<string> =>
    store.withTemporaryFolder("download", async (folder) => {
      const file = join(folder, "body");
      const encoding = await fetchToFile(url, file, (bytes, total) => progress(bytes, size ?? total), {
        emit: store.emit,
      });
      const unwrapped = encoding === "gzip" ? await unwrapIfThatMatches(file, sha256) : undefined;
      return store.addFile(unwrapped ?? file, sha256, displayUrl(url));
    });
  return request.progress ? fetch(request.progress) : reportTask(store.emit, `Downloading ${label}`, fetch);
}

/** `Content-Encoding: gzip` mostly mislabels a `.tar.gz`, but some servers do compress unasked. The hash tells which. */
async function unwrapIfThatMatches(file: string, sha256: string): Promise<string | undefined> {
  if ((await sha256OfFile(file)) === sha256) return undefined;
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream/promises")]);
  const plain = `${file}.plain`;
  const bound = async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let room = maxDownloadBytes();
    for await (const chunk of chunks) {
      room -= chunk.length;
      if (room < 0) throw new Error("too large");
      yield chunk;
    }
  };
  try {
    await pipeline(createReadStream(file), createGunzip(), bound, createWriteStream(plain));
  } catch {
    return undefined;
  }
  return (await sha256OfFile(plain)) === sha256 ? plain : undefined;
}

async function addLocalFile(store: Store, url: string, sha256: string): Promise<string> {
  const path = localPathOf(url);
  if (!(await unlessMissing(stat(path)))?.isFile()) {
    throw new CrossbakeError("not-found", `There is no file at ${path}.`, { hint: "Check the path." });
  }
  return store.addFile(path, sha256);
}

function localPathOf(url: string): string {
  if (!/^(file:|[a-z][\w+.-]*:\/\/)/i.test(url)) return url;
  try {
    return fileURLToPath(url);
  } catch {
    throw badAddress(url);
  }
}

function badAddress(url: string): CrossbakeError {
  return new CrossbakeError("bad-url", `${displayUrl(url)} is not an address that Crossbake can fetch.`, {
    hint: "Use an https:, http:, ftp: or file: URL, or a path.",
    kind: "usage",
  });
}

function allFailed(label: string, failures: CrossbakeError[]): CrossbakeError {
  const telling =
    TELLING_CODES.flatMap((code) => failures.filter((failure) => failure.code === code))[0] ??
    failures.find((failure) => failure.code !== "not-found") ??
    failures.at(-1);
  if (telling === undefined) return new CrossbakeError("not-found", `${label} has no address to fetch it from.`);
  const message = [`${label} could not be fetched.`, ...failures.map((failure) => failure.message)].join("\n");
  return new CrossbakeError(telling.code, message, { hint: telling.hint, kind: telling.kind, cause: telling });
}
