import { relative } from "node:path";
import { printable } from "@crossbake/core";
import type { Problem } from "./problem.ts";
import type { Screen } from "./screen.ts";

/** A build's lines wait no longer than this, so that a job that is cancelled still shows how far it came. */
const LONGEST_WAIT_MS = 30_000;
const MOST_WAITING_CHARACTERS = 1e6;

export function isOnGitHub(): boolean {
  return process.env.GITHUB_ACTIONS === "true";
}

/** Keeps a runner from taking users' text for a command of its own. */
export function defused(text: string): string {
  return isOnGitHub() ? text.replace(/^(\s*):(?=:)/gm, "$1\\x3a").replaceAll("##[", "#\\x23[") : text;
}

/** Shows a problem on the run's page, and at its line where it is a script's in the checkout. */
export function annotate(screen: Screen, level: "error" | "warning", title: string, { message, hint }: Problem): void {
  if (!isOnGitHub()) return;
  const [, line, path] = /^.*? at line (\d+) of (\/.*?): /.exec(message) ?? [];
  const file = path && relative(process.env.GITHUB_WORKSPACE ?? ".", path);
  const properties = Object.entries({ title, ...(file && !file.startsWith("..") && { file, line }) })
    .map(([name, value = ""]) => `${name}=${escaped(value).replace(/[:,]/g, encodeURIComponent)}`)
    .join(",");
  screen.write(`::${level} ${properties}::${escaped([message, hint].filter(Boolean).join("\n"))}\n`);
}

/** Groups cannot overlap, and builds do. So each build's lines are gathered, and written as one group. */
export class LogGroups {
  readonly #waiting = new Map<string, { text: string; timer: NodeJS.Timeout }>();

  constructor(private readonly screen: Screen) {}

  add(label: string, lines: string): void {
    const group = this.#waiting.get(label) ?? {
      text: "",
      timer: setTimeout(() => this.write(label), LONGEST_WAIT_MS).unref(),
    };
    group.text += `${defused(lines)}\n`;
    this.#waiting.set(label, group);
    if (group.text.length > MOST_WAITING_CHARACTERS) this.write(label);
  }

  /** False where nothing was waiting. */
  write(label: string, title = label): boolean {
    const group = this.#waiting.get(label);
    if (!group) return false;
    clearTimeout(group.timer);
    this.#waiting.delete(label);
    this.screen.write(`::group::${escaped(title)}\n${group.text}::endgroup::\n`);
    return true;
  }

  writeAll(): void {
    for (const label of this.#waiting.keys()) this.write(label);
  }
}

function escaped(text: string): string {
  return printable(text).replace(/[%\n]/g, encodeURIComponent);
}
