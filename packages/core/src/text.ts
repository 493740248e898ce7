/** Quotes a word for a POSIX shell, leaving plain words readable. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Shows control characters as escapes, so that a file name or a log line cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these sequences start with ESC.
const COLOURS = /\x1b\[[\d;]*[mK]/g;

/** A program's output as the lines that a terminal would be left with: no colours, and no text that a CR wrote over. */
export function outputLines(text: string): string[] {
  const lines = text.replace(COLOURS, "").split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => line.split("\r").findLast(Boolean) ?? "");
}

/** `1 file`, `2 files`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
