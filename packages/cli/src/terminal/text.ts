import { homedir } from "node:os";
import { relative } from "node:path";
import { printable } from "@crossbake/core";

const SHORTEST_WORD = 10;

export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n").replaceAll("\t", " ");
}

export function cut(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, Math.max(0, width - 1)).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** Cuts the longest word where that is enough, since a file's long name tells less than the words after it. */
export function shorten(text: string, width: number): string {
  const longest = text.split(" ").reduce((one, other) => (other.length > one.length ? other : one));
  const room = longest.length - (text.length - width);
  return room < SHORTEST_WORD ? cut(text, width) : text.replace(longest, () => cut(longest, room));
}

/** Breaks at spaces. A word that is too long, such as a path, stays whole so that it can be copied. */
export function wrap(text: string, width: number, indent = "  "): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > width) {
    const start = rest.search(/\S|$/);
    const before = rest.lastIndexOf(" ", width);
    const space = before > start ? before : rest.indexOf(" ", start);
    if (space < 0) break;
    lines.push(rest.slice(0, space));
    rest = indent + rest.slice(space).trimStart();
  }
  return [...lines, rest];
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  const [large, small, units] =
    seconds < 3600 ? [seconds / 60, seconds % 60, "ms"] : [seconds / 3600, (seconds / 60) % 60, "hm"];
  return `${Math.floor(large)}${units[0]} ${`${Math.floor(small)}`.padStart(2, "0")}${units[1]}`;
}

/** From the current folder, where it lies below that. */
export function nearPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith("..") ? path : near || ".";
}

/** Shortens the unquoted paths in a line, to forms that a shell takes too. */
export function withShortPaths(line: string): string {
  return line
    .replaceAll(` ${process.cwd()}/`, " ./")
    .replaceAll(` ${process.cwd()} `, " . ")
    .replaceAll(` ${homedir()}/`, " ~/");
}
