import { printable } from "@crossbake/core";
import { paintFor, type Screen, type Style, widthOf } from "./screen.ts";
import { withShortPaths, wrap } from "./text.ts";

export interface Problem {
  message: string;
  hint?: string;
  /** A quoted line to make stand out. */
  summary?: string;
}

const LONG_LABEL = 20;
const QUOTED = /^ {2}\|( |$)/;
const BEFORE_COMMAND = /(?<=:) (?=crossbake )/;

/** `label: message`, and the hint below. */
export function describeProblem(screen: Screen, label: string, problem: Problem, style?: Style): string {
  const { message, hint, summary } = problem;
  const hintLines = hint ? hint.split("\n").map((line) => `  ${line}`) : [];
  // Beside a long label, a sentence would have little room.
  const isBelow = label.length > LONG_LABEL && label.length + message.search(/\n|$/) + 2 > widthOf(screen);
  const lines = [...`${label}:${isBelow ? "\n  " : " "}${message}`.split("\n"), ...hintLines];
  return laidOut(screen, lines, summary)
    .join("\n")
    .replace(printable(label), (text) => paintFor(screen)(style, text));
}

/** On a terminal, sentences are wrapped and paths are short. No log line and no command is broken. */
export function laidOut(screen: Screen, lines: readonly string[], emphasised?: string): string[] {
  const paint = paintFor(screen);
  return lines.map(printable).flatMap((line) => {
    if (QUOTED.test(line)) return paint(emphasised && line.endsWith(emphasised) ? "bold" : undefined, line);
    if (!screen.isTTY) return line;
    const [words = "", ...command] = withShortPaths(line).split(BEFORE_COMMAND);
    const sentence = wrap(words, widthOf(screen), /^ +/.exec(words)?.[0]);
    return command.length > 0 ? [...sentence, `    ${paint("cyan", command.join(" "))}`] : sentence;
  });
}
