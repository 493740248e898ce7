import { spawn } from "node:child_process";
import { once } from "node:events";
import { runProgram, startingWords, statusAfter } from "@crossbake/core";
import { watchOver } from "@crossbake/sandbox";
import type { Delegate, Trip } from "./delegate.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Ending {
  status: number;
  /** What this process was sent meanwhile. */
  signal?: NodeJS.Signals;
  /** What was collected. */
  stdout: string;
  stderr: string;
}

/** Runs the Linux side on this process's streams, passes signals on, and sees that nothing of it remains. */
export async function attend(
  delegate: Delegate,
  trip: Trip,
  output: "inherit" | "document" | "quiet",
): Promise<Ending> {
  const [program = "", ...words] = startingWords(delegate.start(trip));
  const watch = watchOver(delegate.cleanUp(trip));
  const client = spawn(program, words, {
    stdio: [trip.input ? 0 : "ignore", output === "inherit" ? 1 : "pipe", output === "quiet" ? "pipe" : 2],
    // Out of the terminal's reach, so that Ctrl-C does not end it before the last lines have come.
    detached: !trip.terminal && process.platform !== "win32",
  });
  watch.alsoKill(client.pid);
  const ending: Omit<Ending, "status"> = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    client[name]?.setEncoding("utf8").on("data", (text: string) => {
      ending[name] += text;
    });
  }
  const passOn = async (signal: NodeJS.Signals): Promise<void> => {
    const isFirst = ending.signal === undefined;
    ending.signal = signal;
    // With a terminal, the Linux side leaves SIGINT to that.
    const words = isFirst && delegate.signal?.(trip, signal === "SIGINT" && !trip.terminal ? "INT" : "TERM");
    if (!words || (await runProgram(words)).status !== 0) client.kill("SIGKILL");
  };
  // A library leaves signals to its caller.
  const signals = output === "quiet" ? [] : SIGNALS;
  for (const signal of signals) process.on(signal, passOn);
  try {
    const [code, killedBy] = (await once(client, "close")) as [number | null, NodeJS.Signals | null];
    return { ...ending, status: code ?? statusAfter(killedBy) };
  } finally {
    for (const signal of signals) process.off(signal, passOn);
    // A client that ends by itself has waited for the container, which `--rm` removes.
    await (client.exitCode === null || ending.signal ? watch.cleanUp() : watch.dismiss());
  }
}
