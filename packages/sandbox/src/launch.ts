import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { Duplex, Readable, Writable } from "node:stream";
import { CrossbakeError, shippedPath, statusAfter } from "@crossbake/core";
import type { SandboxConfig } from "./config.ts";

const KEPT_OUTPUT = 2000;

export interface Launch {
  argv: readonly string[];
  /** Offered on descriptor 3. Where it is given, descriptor 4 takes the `report`. */
  sideInput?: string;
  /** Defaults to the host's `PATH` alone. */
  env?: NodeJS.ProcessEnv;
  /** Ends the run when the config's signal fires. Defaults to killing the process. */
  stop?: (child: ChildProcess) => void;
}

export interface Launched {
  status: number;
  signalled: boolean;
  report: string;
  /** The end of the error output, unless that was inherited. */
  complaint: string;
}

/** Starts the program that makes a sandbox, connected to the config's streams, and waits for the end of its output. */
export async function launch(config: SandboxConfig, { argv, sideInput, env, stop }: Launch): Promise<Launched> {
  const { stdin, stdout, stderr, signal } = config;
  signal?.throwIfAborted();
  const inherits = stdout === "inherit" || stderr === "inherit";
  const streams = inherits ? "inherited" : stdout !== undefined && stdout === stderr ? "merged" : "apart";
  const child = spawn("/bin/sh", [shippedPath("packages/sandbox/shell/launch.sh"), streams, ...argv], {
    env: env ?? { PATH: process.env.PATH },
    stdio: [
      stdin === undefined ? "ignore" : stdin === "inherit" ? stdin : "pipe",
      stdout === "inherit" ? stdout : "pipe",
      stderr === "inherit" ? stderr : "pipe",
      ...(sideInput === undefined ? (["ignore", "ignore"] as const) : (["pipe", "pipe"] as const)),
      "pipe",
    ],
    detached: true,
  });
  // See launch.sh. A command that was killed may have left a half-started child, which goes with the group.
  const lifeline = child.stdio.at(5) as Duplex;
  child.on("exit", (code) => (code === null ? lifeline.end() : lifeline.end("\n")));
  lifeline.resume();
  const launched = { report: "", complaint: "" };
  // A command may end without reading its input.
  for (const input of [child.stdin, child.stdio[3], lifeline]) input?.on("error", () => {});
  if (typeof stdin === "string") child.stdin?.end(stdin);
  else if (child.stdin) stdin?.pipe(child.stdin);
  (child.stdio[3] as Writable | undefined)?.end(sideInput);
  child.stdio[4]?.on("data", (chunk: Buffer) => {
    launched.report += chunk;
  });
  (streams === "merged" ? child.stdout : child.stderr)?.on("data", (chunk: Buffer) => {
    launched.complaint = (launched.complaint + chunk).slice(-KEPT_OUTPUT);
  });
  const end = (): void => void (stop ? stop(child) : child.kill("SIGKILL"));
  let streamError: unknown;
  const forward = (from: Readable | null, to: SandboxConfig["stdout"]): (() => void) => {
    const fail = (error: unknown): void => {
      streamError ??= error;
      from?.resume();
      end();
    };
    if (typeof to === "object") from?.pipe(to.on("error", fail), { end: false });
    else from?.resume();
    return () => void (typeof to === "object" && to.off("error", fail));
  };
  const releases = [forward(child.stdout, stdout), forward(child.stderr, stderr)];
  signal?.addEventListener("abort", end);
  try {
    const [code, killedBy] = (await once(child, "close")) as [number | null, NodeJS.Signals | null];
    if (streamError) throw streamError;
    const status = code ?? statusAfter(killedBy);
    return { ...launched, status, signalled: status >= statusAfter("SIGHUP") };
  } finally {
    signal?.removeEventListener("abort", end);
    for (const release of releases) release();
  }
}

export function startFailure(complaint: string): CrossbakeError {
  return new CrossbakeError("sandbox-failed", `The sandbox did not start: ${complaint.trim() || "see above"}`, {
    hint: "Run crossbake doctor.",
    kind: "host",
  });
}
