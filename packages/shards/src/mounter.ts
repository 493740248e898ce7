import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { CrossbakeError, shippedPath } from "@crossbake/core";
import { readHostFacts, runnerSetting } from "@crossbake/sandbox";
import type { Tools } from "./tools.ts";

const METHODS = ["unpack", "kernel", "fuse"] as const;
export type MountMethod = (typeof METHODS)[number];

/** File systems that cannot hold an unpacked root, or cannot be a layer of an overlay. */
const UNSUITED_FILE_SYSTEMS = /^(ecryptfs|vfat|exfat|ntfs3?|cifs|smb3|9p|fuseblk)$/;

/** Unpacking is the fastest and needs no rights, so images are mounted only where it cannot work, or on request. */
export async function chooseMountMethod(home: string): Promise<MountMethod> {
  const setting = process.env.CROSSBAKE_MOUNT?.trim();
  const forced = METHODS.find((method) => method === setting?.toLowerCase());
  if (setting && !forced) {
    throw badSetting(`CROSSBAKE_MOUNT is ${JSON.stringify(setting)}.`, `Use one of ${METHODS.join(", ")}.`);
  }
  if (runnerSetting() === "container") {
    if (!forced || forced === "unpack") return "unpack";
    throw badSetting("A container engine cannot see mounted shards.", "Unset CROSSBAKE_MOUNT or CROSSBAKE_RUNNER.");
  }
  if (forced) return forced;
  const { fileSystem, canOpenFuse } = await readHostFacts(home);
  if (!UNSUITED_FILE_SYSTEMS.test(fileSystem)) return "unpack";
  return process.getuid?.() === 0 ? "kernel" : canOpenFuse ? "fuse" : "unpack";
}

/** Mounts images for the length of a run, in a namespace that ends with this process however that ends. */
export class Mounter {
  #queue: Promise<unknown> = Promise.resolve();
  #complaint = "";
  readonly #answers: AsyncIterator<string>;
  readonly #closed: Promise<unknown>;

  private constructor(
    private readonly method: MountMethod,
    private readonly holder: ChildProcessWithoutNullStreams,
  ) {
    this.#answers = createInterface({ input: holder.stdout })[Symbol.asyncIterator]();
    this.#closed = once(holder, "close").catch((error: Error) => {
      this.#complaint = error.message;
    });
    holder.stdin.on("error", () => {});
    holder.stderr.on("data", (chunk: Buffer) => {
      this.#complaint += chunk;
    });
  }

  static async start(method: "kernel" | "fuse", tools: Tools): Promise<Mounter> {
    const mount = method === "kernel" ? ["mount", "-t", "squashfs", "-o", "loop,ro"] : tools.command("squashfuse_ll");
    // The patched image has the user's id as its group too.
    const asUser = isRoot() ? [] : ["--user", "--map-current-user", `--map-group=${process.getuid?.()}`, "--keep-caps"];
    const script = shippedPath("packages/shards/shell/hold-mounts.sh");
    const words = [...asUser, "--mount", "--pid", "--fork", "--kill-child", ...tools.command("bash"), script, ...mount];
    const mounter = new Mounter(method, spawn("unshare", words, { env: { PATH: process.env.PATH } }));
    await mounter.#expectOk();
    return mounter;
  }

  /** Words that start a command where the mounts show. */
  get launcher(): string[] {
    const asUser = isRoot() ? [] : ["--user", "--preserve-credentials"];
    return ["nsenter", `--target=${this.holder.pid}`, "--mount", ...asUser, "--"];
  }

  mount(image: string, folder: string): Promise<void> {
    const mounted = this.#queue.then(() => {
      this.holder.stdin.write(`${image}\0${folder}\0`);
      return this.#expectOk();
    });
    this.#queue = mounted.catch(() => {});
    return mounted;
  }

  async close(): Promise<void> {
    this.holder.stdin.end();
    await this.#closed;
  }

  async #expectOk(): Promise<void> {
    const { value: answer } = await this.#answers.next();
    if (answer === "ok") return;
    if (answer === undefined) await this.#closed;
    const need = this.method === "kernel" ? "root and a loop device" : "access to /dev/fuse";
    throw new CrossbakeError("mount-failed", `A shard could not be mounted: ${(answer ?? this.#complaint).trim()}`, {
      hint: `CROSSBAKE_MOUNT=${this.method} needs ${need}. CROSSBAKE_MOUNT=unpack needs neither.`,
      kind: "host",
    });
  }
}

function isRoot(): boolean {
  return process.getuid?.() === 0;
}

function badSetting(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("bad-setting", message, { hint, kind: "usage" });
}
