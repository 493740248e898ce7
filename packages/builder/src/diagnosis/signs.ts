export type SignKind = "header" | "library" | "symbol" | "tool" | "target-program" | "source" | "other";

/** A line of a log that reports an error. */
export interface Sighting {
  index: number;
  /** The first line of its report, where that is an earlier one. */
  start?: number;
  kind: SignKind;
  /** What is missing, or the place in a source. It is the same whichever compiler or linker reports it. */
  subject: string;
}

type Sign = [kind: SignKind, pattern: RegExp];

/** These end a build. The first group is the subject; without one, the line is. */
const FATAL: Sign[] = [
  ["header", /\berror: '([^']+)' file not found/],
  ["header", /\bfatal error: (\S+): No such file or directory/],
  ["library", /(?:unable to find library|cannot find|library not found for) -l([^\s:]+)/],
  ["symbol", /\berror: undefined (?:hidden )?symbol: _?(.+)/],
  ["symbol", /: undefined reference to [`']_?(.+)'/],
  ["source", /^(?:\S*\/)?([^\s:/]+:\d+)(?::\d+)?: (?:[Ff]atal )?[Ee]rror\b/],
  ["source", /^(?:\S*\/)?([^\s:/]+\.go:\d+):\d+: /],
  ["other", /^error(?:\[E\d+\])?: |^(?:Fatal )?Error: /],
  [
    "other",
    /^(?:\S*[/-])?(?:ld|ld\.lld|ld64\.lld|lld|clang|clang\+\+|gcc|g\+\+|cc1\w*|gfortran): (?:fatal )?error: (.+)/,
  ],
  ["other", /^crossbake: /],
  ["other", /: (multiple definition of .+?')/],
  ["library", /^(?:Package '?|No package ')([\w.+-]+)'?(?: was|,.*,)? (?:not )?found/],
  ["library", /ERROR: (?:Dependency|C(?:\+\+)? (?:shared or static )?library) ["']([\w.+-]+)["'] not found/],
  ["tool", /ERROR: Program '([\w.+-]+)[^']*' not found/],
  ["target-program", /cannot run test program while cross compiling|Can not run test applications in this cross/],
  ["other", /^CMake Error\b|^configure: error: (?!in [`'])|meson\.build:\d+:\d+: ERROR: /],
  ["other", /^g?make(?:\[\d+\])?: \*\*\* (No rule to make target .*|No targets .*)/],
];

/** Scripts often go on after these, so they count only near the end of a log. */
const LATE: Sign[] = [
  ["target-program", /Exec format error|cannot execute binary file|cannot execute: required file not found/],
  ["tool", /(?:^|: )([\w.+-]+): (?:command )?not found$/],
  ["tool", /^(?:g?make(?:\[\d+\])?|(?:\S*\/)?env): ['‘]?([\w.+-]+)['’]?: No such file or directory$/],
];

const CMAKE_DETAILS: Sign[] = [
  ["library", /Could NOT find (\w+)/],
  ["library", /package configuration file provided by "([\w+-]+)"/],
  ["target-program", /try_run\(\) invoked in cross-compiling mode/i],
];

export const LATE_LINES = 25;
const LONGEST_CMAKE_ERROR = 40;
const FROM_THE_SCRIPT = /^\/meta\/\w+\.sh: line \d+: /;
const IGNORED_BY_MAKE = /^g?make.*Error \d+ \(ignored\)$/;

/** The error that most likely ended the script whose output this is. */
export function firstError(lines: readonly string[]): Sighting | undefined {
  const last = lines.length - 1;
  // Where the script's own shell has the last word, it went on after all earlier errors.
  if (FROM_THE_SCRIPT.test(lines[last] ?? "")) return sighting(lines, last, LATE);
  for (let index = lines.findLastIndex((line) => IGNORED_BY_MAKE.test(line)) + 1; index <= last; index++) {
    const fatal = sighting(lines, index, FATAL);
    if (fatal) return (lines[index]?.startsWith("CMake Error") && cmakeDetail(lines, index)) || fatal;
  }
  for (let index = last; index >= Math.max(0, lines.length - LATE_LINES); index--) {
    const late = sighting(lines, index, LATE);
    if (late) return late;
  }
  return undefined;
}

/** Below `CMake Error` comes an indented text, which may quote a compiler. */
function cmakeDetail(lines: readonly string[], start: number): Sighting | undefined {
  const block = lines.slice(start, start + LONGEST_CMAKE_ERROR);
  for (const [offset, line] of block.entries()) {
    if (offset > 0 && /^\S/.test(line)) break;
    const detail = sighting([line.trim()], 0, offset > 0 ? [...CMAKE_DETAILS, ...FATAL] : CMAKE_DETAILS);
    if (detail) return { ...detail, index: start + offset, start };
  }
  return undefined;
}

function sighting(lines: readonly string[], index: number, signs: readonly Sign[]): Sighting | undefined {
  for (const [kind, pattern] of signs) {
    const match = pattern.exec(lines[index] ?? "");
    if (match) return { index, kind, subject: match[1] ?? (kind === "target-program" ? "" : match.input) };
  }
  return undefined;
}
