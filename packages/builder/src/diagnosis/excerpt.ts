import { LATE_LINES, type Sighting } from "./signs.ts";

/** A log of up to this many lines is shown whole. */
const SHORT_LOG = 12;
const LINES_AFTER = 7;
const LAST_LINES = 6;
const MOST_LEAD_IN = 3;
const LEAD_IN = /^In file included from |^checking |^\s+from |: [Ii]n (member )?function |^\S+:\d+:\d+:$|^\s+\d* \||^$/;

/** What is worth showing of a log: its first error and its last lines or, with no error known, more of those. */
export function excerptOf(lines: readonly string[], error: Sighting | undefined): string[] {
  if (!error || lines.length <= SHORT_LOG) return lines.slice(-LATE_LINES);
  let start = error.start ?? error.index;
  while (start > 0 && error.index - start < MOST_LEAD_IN && LEAD_IN.test(lines[start - 1] ?? "")) start--;
  const end = error.index + 1 + LINES_AFTER;
  const skipped = lines.length - LAST_LINES - end;
  if (skipped < 2) return lines.slice(start);
  return [...lines.slice(start, end), `… ${skipped} more lines …`, ...lines.slice(-LAST_LINES)];
}

/** From a config.log, the check after which configure gave up with `complaint`: its command, and what that printed. */
export function lastCheckOf(configLog: readonly string[], complaint: string): string[] {
  const end = configLog.findLastIndex((line) => /^configure:\d+: error: /.test(line) && line.endsWith(complaint));
  const start = configLog.slice(0, Math.max(0, end)).findLastIndex((line) => /^configure:\d+: checking /.test(line));
  if (start < 0) return [];
  const check = configLog.slice(start, end);
  const program = check.indexOf("configure: failed program was:");
  return check
    .slice(0, program < 0 ? undefined : program)
    .filter((line) => !/^configure:\d+: (\$\? = 0$|error: )/.test(line));
}
