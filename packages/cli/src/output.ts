import { inspect } from "node:util";
import { type CrossbakeError, type ErrorKind, printable } from "@crossbake/core";
import { annotate, defused } from "./terminal/github.ts";
import { describeProblem, laidOut, type Problem } from "./terminal/problem.ts";
import { paintFor, type Screen, type Style } from "./terminal/screen.ts";
import { type Cell, type Layout, tableLines } from "./terminal/table.ts";
import { oneLine } from "./terminal/text.ts";

export interface ErrorJson {
  code: string;
  message: string;
  hint?: string;
}

const EXIT_STATUSES: Record<ErrorKind, number> = { failed: 1, usage: 2, host: 3 };

export function exitStatusOf({ kind }: CrossbakeError): number {
  return EXIT_STATUSES[kind];
}

export function errorAsJson({ code, message, hint }: ErrorJson): ErrorJson {
  return { code, message, hint };
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, undefined, 2)}\n`);
}

/** A line of the result, on standard output. */
export function printLine(text: string): void {
  process.stdout.write(`${defused(printable(text))}\n`);
}

export function printTable(rows: readonly (readonly Cell[])[], layout?: Layout): void {
  for (const line of tableLines(process.stdout, rows, layout)) process.stdout.write(`${defused(line)}\n`);
}

/** A heading with sentences below it, on standard output. */
export function printNotes({ text, style }: { text: string; style: Style }, notes: readonly string[]): void {
  const below = notes.flatMap((note) => note.split("\n").map((line, index) => (index > 0 ? line : `  ${line}`)));
  const lines = [paintFor(process.stdout)(style, oneLine(text)), ...laidOut(process.stdout, below)];
  process.stdout.write(`${defused(lines.join("\n"))}\n`);
}

export function printError(error: CrossbakeError, subject?: string): void {
  const { stderr } = process;
  stderr.write(`${defused(describeProblem(stderr, `error${subject ? ` in ${subject}` : ""}`, error, "red"))}\n`);
  annotate(stderr, "error", subject ?? "Crossbake", error);
  printTrace(error);
}

export function printTrace(error: CrossbakeError): void {
  if (process.env.CROSSBAKE_TRACE) process.stderr.write(`${inspect(error, { depth: 5 })}\n`);
}

export function printFinding(
  screen: Screen,
  finding: Problem & { severity: string; check: string; path?: string },
  subject?: string,
): void {
  const { severity, check, path } = finding;
  const label = `${severity}${subject ? ` in ${subject}` : ""} [${check}]${path ? ` ${path}` : ""}`;
  screen.write(`${defused(describeProblem(screen, label, finding, severity === "error" ? "red" : "yellow"))}\n`);
  if (severity === "error" || severity === "warning") annotate(process.stderr, severity, label, finding);
}
