import { statSync } from "node:fs";
import { dirname } from "node:path";
import { formatSize } from "@crossbake/archive";
import { type BuildResult, failureOf } from "@crossbake/builder";
import { counted, type Failure } from "@crossbake/core";
import { paintFor, type Screen, type Style, widthOf } from "./screen.ts";
import { type Cell, tableLines } from "./table.ts";
import { formatDuration, nearPath, oneLine, withShortPaths, wrap } from "./text.ts";

const HEADS = ["Result", "Test", "Size", "Time", "SHA-256"];
export const SHORT_HASH = 12;
const STYLES: Record<string, Style> = { built: "green", passed: "green", failed: "red", skipped: "yellow", "-": "dim" };

/** The end of a run, before it is laid out for a screen or a page. */
export interface Summary {
  /** Each recipe's rows. Its name and version head the column of platforms. */
  tables: { heads: string[]; rows: string[][] }[];
  causes: { title: string; failure: Failure }[];
  totals: string;
  /** Absent where nothing was written. */
  folder?: string;
}

export function summarise(results: readonly BuildResult[], milliseconds: number): Summary {
  const causes = groupBy(
    results.flatMap((result) => (result.error ? { result, failure: failureOf(result.error, result.triplet) } : [])),
    ({ result, failure }) => `${result.recipe} ${failure.causeId}`,
  );
  const markOf = (index: number): string => (causes.length > 1 ? `[${index + 1}]` : "");
  const marks = new Map(causes.flatMap((group, index) => group.map(({ result }) => [result, markOf(index)] as const)));
  const tarball = results.find((result) => result.tarball)?.tarball;
  return {
    tables: groupBy(results, ({ recipe, version }) => `${recipe} ${version}`).map((group) => ({
      heads: [`${group[0].recipe} ${group[0].version}`, ...HEADS],
      rows: group.map((result) => rowOf(result, marks.get(result))),
    })),
    causes: causes.map((group, index) => ({
      title: `${markOf(index)} ${subjectOf(group.map(({ result }) => result))}`.trim(),
      failure: group[0].failure,
    })),
    totals: totalsOf(results, milliseconds),
    folder: tarball && dirname(tarball),
  };
}

export function describeSummary(screen: Screen, { tables, causes, totals, folder }: Summary): string {
  const [width, paint] = [widthOf(screen), paintFor(screen)];
  const rows = tables.flatMap(({ heads, rows }): Cell[][] => [
    heads.map((text) => ({ text, style: "bold" })),
    ...rows.map((row) => row.map((text) => ({ text, style: STYLES[text.split(" ")[0] ?? ""] }))),
    [],
  ]);
  const reasons = causes.flatMap(({ title, failure }) => [
    paint("red", `${oneLine(title)} failed:`),
    ...wrap(`  ${oneLine(screen.isTTY ? withShortPaths(failure.summary) : failure.summary)}`, width),
  ]);
  const place = folder ? wrap(`Tarballs, manifest and SHA256SUMS are in ${oneLine(nearPath(folder))}`, width) : [];
  const table = tableLines(screen, rows, { alignRight: [3, 4], spare: [5, 4, 3] });
  return [...table, ...reasons, ...wrap(totals, width).map((line) => paint("bold", line)), ...place].join("\n");
}

/** `Zlib x86_64-linux-gnu`, or `Zlib on 3 platforms`. */
export function subjectOf(results: readonly Pick<BuildResult, "recipe" | "triplet">[]): string {
  const [{ recipe = "", triplet = "" } = {}] = results;
  return results.length === 1 ? `${recipe} ${triplet}` : `${recipe} on ${results.length} platforms`;
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [T, ...T[]][] {
  const groups = new Map<string, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function rowOf({ triplet, status, test, tarball, timings, sha256 }: BuildResult, mark = ""): string[] {
  const size = tarball && statSync(tarball, { throwIfNoEntry: false })?.size;
  const time = Object.values(timings ?? {}).reduce((sum, part) => sum + part, 0);
  const cells = [test, size && formatSize(size), time && formatDuration(time), sha256?.slice(0, SHORT_HASH)];
  return [triplet, `${status} ${mark}`.trim(), ...cells.map((cell) => cell || "-")];
}

function totalsOf(results: readonly BuildResult[], milliseconds: number): string {
  const tally = (field: "status" | "test", values: string[]): string =>
    values
      .map((value) => `${results.filter((result) => result[field] === value).length} ${value}`)
      .filter((text) => !text.startsWith("0 "))
      .join(", ");
  const [builds, tests] = [
    tally("status", ["built", "cached", "failed"]),
    tally("test", ["passed", "failed", "skipped"]),
  ];
  return `${counted(results.length, "build")} in ${formatDuration(milliseconds)}: ${builds}.${tests && ` Tests: ${tests}.`}`;
}
