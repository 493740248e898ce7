import { inspect } from "node:util";
import { type CrossbakeError, type ErrorKind, printable } from "@crossbake/core";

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
  process.stdout.write(`${printable(text)}\n`);
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replaceAll("\n", "\\n")));
  const widths = (cells[0] ?? []).map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  for (const row of cells) {
    const padded = row.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    printLine(padded.join("  ").trimEnd());
  }
}

export function describeProblem(label: string, { message, hint }: { message: string; hint?: string }): string {
  return printable(`${label}: ${message}${hint ? `\n  ${hint.replaceAll("\n", "\n  ")}` : ""}`);
}

export function printError(error: CrossbakeError, subject?: string): void {
  process.stderr.write(`${describeProblem(`error${subject ? ` in ${subject}` : ""}`, error)}\n`);
  if (process.env.CROSSBAKE_TRACE) process.stderr.write(`${inspect(error, { depth: 5 })}\n`);
}

export function printFinding(
  stream: NodeJS.WritableStream,
  {
    severity,
    check,
    path,
    message,
    hint,
  }: { severity: string; check: string; path?: string; message: string; hint?: string },
  subject?: string,
): void {
  const label = `${severity}${subject ? ` in ${subject}` : ""} [${check}]${path ? ` ${path}` : ""}`;
  stream.write(`${describeProblem(label, { message, hint })}\n`);
}
