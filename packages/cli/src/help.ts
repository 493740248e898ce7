import type { Command } from "commander";
import exampleTable from "./examples.json" with { type: "json" };

/** By command: each example's words, and what it is for. */
const EXAMPLES: Record<string, Record<string, string>> = exampleTable;

/** The end of a command's help. One that has commands below it shows the first example of each. */
export function examplesOf(command: Command): string {
  const examples = command.parent ? ownOrBelow(command) : Object.entries(EXAMPLES.build ?? {}).slice(0, 2);
  const width = Math.max(...examples.map(([words]) => words.length));
  const lines = examples.map(([words, aim]) => `  crossbake ${aim ? `${words.padEnd(width)}  # ${aim}` : words}`);
  return lines.length > 0 ? `\nExamples:\n${lines.join("\n")}` : "";
}

function ownOrBelow(command: Command): [string, string][] {
  if (command.commands.length > 0) return command.commands.flatMap((below) => ownOrBelow(below).slice(0, 1));
  const path = command.parent?.parent ? `${command.parent.name()} ${command.name()}` : command.name();
  return Object.entries(EXAMPLES[path] ?? {});
}
