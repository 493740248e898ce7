import { printable } from "@crossbake/core";
import type { Summary } from "./summary.ts";
import { oneLine } from "./text.ts";

/** The end of a run as the Markdown of a job's page on GitHub. */
export function jobSummaryOf({ tables, causes, totals }: Summary): string {
  const row = (cells: readonly string[]): string => `| ${cells.map(literal).join(" | ")} |`;
  const blocks = [
    `**${literal(totals)}**`,
    ...tables.map(({ heads, rows }) =>
      [row(heads), "| --- | --- | --- | --: | --: | --- |", ...rows.map(row)].join("\n"),
    ),
    ...causes.flatMap(({ title, failure: { message, hint } }) => [
      `**${literal(title)} failed:**`,
      // No text can end an indented block.
      printable([message, hint].filter(Boolean).join("\n")).replace(/^/gm, "    "),
    ]),
  ];
  return `${blocks.join("\n\n")}\n\n`;
}

function literal(text: string): string {
  return oneLine(text).replace(/[\\`*~[\]<>|&$]|(?<![a-z\d])_|_(?![a-z\d])/gi, "\\$&");
}
