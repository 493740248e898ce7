import { inspect } from "node:util";
import { CrossbakeError, shellQuote } from "@crossbake/core";

type Word = string | number;

/**
 * A template tag for scripts. Backslashes stay as typed, `\${x}` is the shell's `${x}`, and an interpolated value
 * becomes one quoted word (an array, one for each item).
 */
export function bash(template: TemplateStringsArray, ...values: (Word | readonly Word[])[]): string {
  const [first = "", ...pieces] = template.raw.map((piece) => piece.replace(/\\(`|\$\{)/g, "$1"));
  return pieces.reduce((script, piece, index) => script + interpolated(values[index], script) + piece, first);
}

function interpolated(value: unknown, before: string): string {
  const words = [value].flat();
  if (!words.every((word) => typeof word === "string" || typeof word === "number")) {
    throw new CrossbakeError("invalid-recipe", `A bash template cannot hold the value ${inspect(value)}.`, {
      hint: "Interpolate strings, numbers or arrays of them. For the shell's own variable, write \\${name}.",
      kind: "usage",
    });
  }
  const text = words.map((word) => shellQuote(String(word))).join(" ");
  if (text.includes("'") && endsInsideQuotes(before)) {
    throw new CrossbakeError("invalid-recipe", `A bash template has the value ${inspect(value)} inside quotes.`, {
      hint: "Move it out of the quotes: it gets its own, which those would undo.",
      kind: "usage",
    });
  }
  return text;
}

/** Looks at the last line alone, since an apostrophe in an earlier comment or here-document opens nothing. */
function endsInsideQuotes(script: string): boolean {
  const line = script.slice(script.lastIndexOf("\n") + 1);
  return !/^(?:[^'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*$/.test(line);
}
