import { once } from "node:events";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";

/** Each thread costs some 20 MB. */
export const DEFLATE_THREADS = Math.min(availableParallelism(), 4);
const IDLE_MS = 2_000;

export interface Block {
  bytes: Uint8Array;
  /** The bytes just before, which matches may reach back into. */
  dictionary: Uint8Array;
  isLast: boolean;
}

/**
 * pako is pinned to one version, whereas the output of Node's zlib changes with Node and with the processor.
 * The thread's code is text so that it needs no file of its own beside a bundle.
 */
const THREAD_CODE = `
  const { parentPort, workerData: pakoPath } = process.getBuiltinModule("node:worker_threads");
  const { Deflate, Z_FINISH, Z_SYNC_FLUSH } = process.getBuiltinModule("node:module").createRequire(pakoPath)(pakoPath);
  parentPort.on("message", ({ bytes, dictionary, isLast }) => {
    const deflate = new Deflate({ raw: true, level: 6, ...(dictionary.length > 0 && { dictionary }) });
    const pieces = [];
    deflate.onData = (piece) => pieces.push(Buffer.from(piece));
    if (!deflate.push(bytes, isLast ? Z_FINISH : Z_SYNC_FLUSH)) throw new Error("deflate failed: " + deflate.msg);
    parentPort.postMessage(Buffer.concat(pieces));
  });
`;

const idle: { worker: Worker; retirement?: NodeJS.Timeout }[] = [];
let limiter: Promise<<T>(work: () => Promise<T>) => Promise<T>> | undefined;

/** Compresses one block of a deflate stream. All the tarballs of a process share the threads. */
export async function deflateBlock(block: Block): Promise<Uint8Array> {
  limiter ??= import("p-limit").then(({ default: pLimit }) => pLimit(DEFLATE_THREADS));
  return (await limiter)(async () => {
    const worker = takeWorker();
    worker.postMessage(block);
    const [compressed] = await once(worker, "message");
    putBack(worker);
    return compressed;
  });
}

/** Starts a thread that waits for the first block, so that its start can overlap other work. */
export function expectDeflating(): void {
  if (idle.length > 0) return;
  const waiting = { worker: startWorker() };
  // The next block then starts another thread, whose failure is reported.
  waiting.worker.once("error", () => idle.includes(waiting) && idle.splice(idle.indexOf(waiting), 1)).unref();
  idle.push(waiting);
}

function takeWorker(): Worker {
  const waiting = idle.pop();
  if (waiting === undefined) return startWorker();
  clearTimeout(waiting.retirement);
  waiting.worker.ref();
  return waiting.worker;
}

function startWorker(): Worker {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const workerData = createRequire(import.meta.url).resolve("pako");
  return new Worker(THREAD_CODE, {
    eval: true,
    workerData,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
}

function putBack(worker: Worker): void {
  const retire = (): void => {
    idle.splice(idle.indexOf(waiting), 1);
    void worker.terminate();
  };
  const waiting = { worker, retirement: setTimeout(retire, IDLE_MS).unref() };
  worker.unref();
  idle.push(waiting);
}
