import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { shellQuote } from "@crossbake/core";
import { onTestFinished } from "vitest";
import { CLI } from "./cli.ts";

/** Starts the command line on a real pseudo-terminal, which util-linux's `script` provides. */
export function onTerminal(words, { env, cwd } = {}) {
  const command = `stty cols 200 rows 50; exec ${[process.execPath, CLI, ...words].map(shellQuote).join(" ")}`;
  const child = spawn("script", ["--quiet", "--return", "--command", command, "/dev/null"], {
    cwd,
    env: { ...process.env, TERM: "xterm", SHELL: "/bin/sh", ...env },
  });
  onTestFinished(() => child.kill("SIGKILL"));
  let [raw, seen, isOver] = ["", 0, false];
  child.stdout.setEncoding("utf8").on("data", (text) => (raw += text));
  const ended = once(child, "close").then(([status]) => {
    isOver = true;
    return status;
  });
  return {
    ended,
    raw: () => raw,
    type: (text) => child.stdin.write(text),
    /** Waits for output that has come since the last match. */
    async expect(pattern) {
      for (;;) {
        const text = stripVTControlCharacters(raw);
        const match = pattern.exec(text.slice(seen));
        if (match) {
          seen += match.index + match[0].length;
          return match;
        }
        if (isOver) throw new Error(`The terminal never showed ${pattern}:\n${text}`);
        await sleep(50);
      }
    },
  };
}
