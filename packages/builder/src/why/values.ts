import { isDeepStrictEqual } from "node:util";

const LONGEST_VALUE = 100;

/** Sentences on what differs between two JSON values, as deep down as both are objects. */
export function valueChanges(name: string, before: unknown, after: unknown): string[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (!isRecord(before) || !isRecord(after)) return [`${name} was ${shown(before)}, and is ${shown(after)}.`];
  return namesIn(before, after).flatMap((key) => valueChanges(`${name}.${key}`, before[key], after[key]));
}

/** The first line that differs, as it was and as it is. */
export function textChange(name: string, before = "", after = ""): string[] {
  if (before === after) return [];
  const [old, now] = [before.split("\n"), after.split("\n")];
  let [same, sameAtEnd] = [0, 0];
  while (old[same] === now[same]) same++;
  const shared = Math.min(old.length, now.length) - same;
  while (sameAtEnd < shared && old.at(-1 - sameAtEnd) === now.at(-1 - sameAtEnd)) sameAtEnd++;
  const first = (sign: string, lines: string[]): string[] =>
    same < lines.length - sameAtEnd ? [`  | ${sign} ${lines[same]}`] : [];
  return [[`The ${name} changed, first at line ${same + 1}:`, ...first("-", old), ...first("+", now)].join("\n")];
}

export function namesIn(...records: object[]): string[] {
  return [...new Set(records.flatMap((record) => Object.keys(record)))];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && (!Array.isArray(value) || value.some(isRecord));
}

function shown(value: unknown): string {
  const text = JSON.stringify(value) ?? "not set";
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}
