import { createReadStream, createWriteStream } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { CrossbakeError, type Emit, messageOf, sha256, sha256OfFile } from "@crossbake/core";
import type { Dispatcher } from "undici";
import { decodeActionResult, encodeActionResult, type NamedBlob } from "./action-result.ts";
import { newDispatcher } from "./dispatcher.ts";
import { basicAuthorization, loginsFor } from "./logins.ts";
import { maxDownloadBytes } from "./network-limits.ts";
import { displayUrl } from "./transfer.ts";

const LARGEST_ENTRY = 1024 * 1024;
/** S3 tells a reader that may not list a bucket 403 in the place of 404. */
const MISS_STATUSES = [403, 404];

export interface RemoteOptions {
  url: string;
  readOnly?: boolean;
}

/** A cache that machines share, over Bazel's HTTP protocol. Whatever goes wrong with it is a warning and a miss. */
export class RemoteCache {
  readonly #url: URL;
  readonly #warned = new Set<string>();
  /** Blobs that came damaged, and so are sent again although the server has them. */
  readonly #damaged = new Set<string>();
  #dispatcher: Promise<Dispatcher> | undefined;
  #isDown = false;
  #mayWrite: boolean;

  constructor(
    { url, readOnly }: RemoteOptions,
    private readonly emit: Emit,
  ) {
    if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
      throw new CrossbakeError("bad-setting", `The remote cache ${displayUrl(url)} is no URL.`, {
        hint: "Give an http: or https: URL.",
        kind: "usage",
      });
    }
    this.#url = new URL(url);
    this.#mayWrite = !readOnly;
  }

  get isWritable(): boolean {
    return this.#mayWrite && !this.#isDown;
  }

  /** Writes the blob into `file`, and says whether it had that hash. */
  async getBlob(hash: string, file: string): Promise<boolean> {
    const arrived = await this.#get(`cas/${hash}`, maxDownloadBytes(), (body) =>
      pipeline(body, createWriteStream(file)).then(() => true),
    );
    if (arrived && (await sha256OfFile(file)) === hash) return true;
    if (arrived) this.#warn("holds a damaged file");
    this.#damaged.add(hash);
    await rm(file, { force: true });
    return false;
  }

  /** Says whether the cache has the file afterwards. */
  async putBlob(file: string, hash: string): Promise<boolean> {
    if (!this.isWritable) return false;
    if (!this.#damaged.delete(hash) && (await this.#request("HEAD", `cas/${hash}`))?.statusCode === 200) return true;
    return this.#put(`cas/${hash}`, () => createReadStream(file), (await stat(file)).size);
  }

  list(key: string): Promise<NamedBlob[] | undefined> {
    return this.#get(`ac/${sha256(key)}`, LARGEST_ENTRY, async (body) => {
      const chunks: Buffer[] = [];
      for await (const chunk of body) chunks.push(chunk);
      return decodeActionResult(Buffer.concat(chunks));
    });
  }

  /** Fills an empty folder with an entry's files, or with those that are `wanted`. After a miss it is still empty. */
  async getEntry(key: string, folder: string, wanted = (_name: string): boolean => true): Promise<boolean> {
    const files = (await this.list(key))?.filter(({ name }) => wanted(name));
    for (const { name, sha256 } of files ?? []) {
      if (await this.getBlob(sha256, join(folder, name))) continue;
      for (const earlier of await readdir(folder)) await rm(join(folder, earlier));
      return false;
    }
    return files !== undefined;
  }

  /** Shares a folder's files. The blobs go first, so that no reader finds an entry without them. */
  async putEntry(key: string, folder: string): Promise<boolean> {
    if (!this.isWritable) return false;
    const files: NamedBlob[] = [];
    for (const name of await readdir(folder)) {
      const file = join(folder, name);
      const blob = { name, sha256: await sha256OfFile(file), size: (await stat(file)).size };
      if (!(await this.putBlob(file, blob.sha256))) return false;
      files.push(blob);
    }
    const message = encodeActionResult(files);
    return this.#put(`ac/${sha256(key)}`, () => message, message.length);
  }

  async close(): Promise<void> {
    await (await this.#dispatcher)?.destroy();
  }

  async #get<T>(path: string, most: number, read: (body: AsyncIterable<Buffer>) => Promise<T>): Promise<T | undefined> {
    const response = await this.#request("GET", path);
    if (response?.statusCode !== 200) return undefined;
    async function* bounded(body: Readable): AsyncGenerator<Buffer> {
      let room = most;
      for await (const chunk of body) {
        room -= chunk.length;
        if (room < 0) throw new Error("a file is too large");
        yield chunk;
      }
    }
    return read(bounded(response.body)).catch(
      (error: unknown) => void this.#warn(`could not be read: ${messageOf(error)}`),
    );
  }

  async #put(path: string, content: () => Readable | Buffer, size: number): Promise<boolean> {
    const { statusCode = 0 } = (await this.#request("PUT", path, content, size)) ?? {};
    if (statusCode >= 200 && statusCode < 300) return true;
    if (!this.#isDown) this.#warn(`refused a file with status ${statusCode}`);
    // Any other refusal, as of a file that is too large, says nothing about the next one.
    if ([401, 403, 405].includes(statusCode)) this.#mayWrite = false;
    return false;
  }

  async #request(
    method: "GET" | "HEAD" | "PUT",
    path: string,
    content?: () => Readable | Buffer,
    size?: number,
  ): Promise<Dispatcher.ResponseData | undefined> {
    if (this.#isDown) return undefined;
    const { origin, pathname } = this.#url;
    const token = process.env.CROSSBAKE_REMOTE_CACHE_TOKEN?.trim();
    const [login] = loginsFor(this.#url);
    const headers = {
      authorization: token ? `Bearer ${token}` : login && basicAuthorization(login),
      "content-length": size?.toString(),
    };
    try {
      this.#dispatcher ??= newDispatcher(origin);
      const response = await (await this.#dispatcher).request({
        origin,
        path: `${pathname.replace(/\/+$/, "")}/${path}`,
        method,
        headers,
        body: content?.(),
      });
      if (method !== "GET" || response.statusCode !== 200) await response.body.dump();
      if (method === "PUT" || [200, ...MISS_STATUSES].includes(response.statusCode)) return response;
      throw new Error(`it answered with status ${response.statusCode}`);
    } catch (error) {
      this.#isDown = true;
      this.#warn(`cannot be used: ${messageOf(error instanceof AggregateError ? error.errors[0] : error)}`);
      return undefined;
    }
  }

  #warn(problem: string): void {
    if (this.#warned.size === this.#warned.add(problem).size) return;
    this.emit({
      type: "warning",
      message: `The remote cache ${displayUrl(this.#url.href)} ${problem}.`,
      hint: "The work is done here instead.",
    });
  }
}
