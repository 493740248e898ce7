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

/** `label: message`, and the hint below. On a terminal its sentences are wrapped, but no log line and no command. */
export function describeProblem(
  screen: Screen,
  label: string,
  { message, hint, summary }: Problem,
  style?: Style,
): string {
  const [width, paint] = [widthOf(screen), paintFor(screen)];
  const hintLines = hint ? hint.split("\n").map((line) => `  ${line}`) : [];
  // Below a long label, a sentence would have little room.
  const isBelow = label.length > LONG_LABEL && label.length + message.search(/\n|$/) + 2 > width;
  const lines = [`${label}:${isBelow ? "\n  " : " "}${message}`, ...hintLines].flatMap((text) =>
    printable(text).split("\n"),
  );
  const shown = lines.flatMap((line) => {
    if (QUOTED.test(line)) return paint(summary && line.endsWith(summary) ? "bold" : undefined, line);
    if (!screen.isTTY) return line;
    const [words = "", ...command] = withShortPaths(line).split(BEFORE_COMMAND);
    const sentence = wrap(words, width, /^ +/.exec(words)?.[0]);
    return command.length > 0 ? [...sentence, `    ${paint("cyan", command.join(" "))}`] : sentence;
  });
  return shown.join("\n").replace(printable(label), (text) => paint(style, text));
}
