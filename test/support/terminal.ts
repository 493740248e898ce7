import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { shellQuote } from "@crossbake/core";
import { onTestFinished } from "vitest";
import { CLI } from "./cli.ts";

/** What is left on a terminal that got this output: live lines that were erased are gone. */
export function screenOf(raw) {
  const [start, ...pieces] = raw.split("\r\x1b[");
  const kept = pieces.reduce((text, piece) => {
    const [, count, rest] = /^(\d+)A.\[J(.*)/s.exec(piece);
    return [...text.split("\n").slice(0, -1 - count), rest].join("\n");
  }, start);
  return stripVTControlCharacters(kept).replaceAll("\r\n", "\n");
}

/** Starts the command line on a real pseudo-terminal. */
export function onTerminal(words, options) {
  return inTerminal([process.execPath, CLI, ...words].map(shellQuote).join(" "), options);
}

/** The same for any command of the shell's. The terminal is from util-linux's `script`. */
export function inTerminal(program, { env, cwd, columns = 200 } = {}) {
  const command = `stty cols ${columns} rows 50; exec ${program}`;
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
    screen: () => screenOf(raw),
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
