import { Writable } from "node:stream";
import type { Executor, SandboxConfig } from "./config.ts";

const KEPT_CHARACTERS = 1024 * 1024;

export interface CapturedRun {
  status: number;
  /** The end of standard output and standard error, in their order. */
  output: string;
}

export async function runCaptured(
  executor: Pick<Executor, "run">,
  config: SandboxConfig,
  command: readonly string[],
): Promise<CapturedRun> {
  let output = "";
  const decoder = new TextDecoder();
  const sink = new Writable({
    write(chunk: Buffer, _encoding, done) {
      output = (output + decoder.decode(chunk, { stream: true })).slice(-KEPT_CHARACTERS);
      done();
    },
  });
  const { status } = await executor.run({ ...config, stdout: sink, stderr: sink }, command);
  return { status, output };
}
