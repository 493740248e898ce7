import { CrossbakeError } from "@crossbake/core";
import { compare, gt, inc, minVersion, Range, type SemVer } from "semver";

/** Both ends are in it. `to` may lack parts, and then takes in every version that starts with it. */
interface Span {
  from: string;
  to?: string;
}

/** A semver range in the syntax of Julia's `[compat]`, where a comma means "or". */
export function juliaCompat(range: string): string {
  return spansOf(range)
    .map(({ from, to }) => (to === undefined ? `>= ${from}` : to === from ? `=${from}` : `${from} - ${to}`))
    .join(", ");
}

/** The same as a registry writes it, with spans that touch joined. */
export function registrySpec(range: string): string | string[] {
  const joined: Span[] = [];
  for (const span of spansOf(range).sort((left, right) => compare(left.from, right.from))) {
    const last = joined.at(-1);
    if (!last || gt(span.from, after(last))) joined.push(span);
    else if (gt(after(span), after(last))) last.to = span.to;
  }
  const texts = joined.map(({ from, to = "*" }) => (padded(to) === from ? to : `${from}-${to}`));
  return texts.length === 1 ? texts.join() : texts;
}

/** The semver range of the versions that all of `ranges` allow. */
export function commonRange(ranges: readonly string[], subject: string): string {
  const narrow = (all: string[], range: string): string[] =>
    all.flatMap((left) => new Range(range).set.map((right) => `${left} ${right.join(" ")}`));
  const kept = ranges.reduce(narrow, [""]).filter((range) => minVersion(range));
  if (kept.length > 0) return kept.join(" || ");
  throw noVersion(`${ranges.join(" and ")}, which the builds ask of ${subject}`);
}

function spansOf(range: string): Span[] {
  return new Range(range).set.map((comparators) => {
    const bounds = comparators.filter(({ value }) => value !== "");
    const starts = bounds
      .filter(({ operator }) => !operator.startsWith("<"))
      .map(({ operator, semver }) => plain(semver, operator === ">" ? 1 : 0));
    const ends = bounds
      .filter(({ operator }) => !operator.startsWith(">"))
      .map(({ operator, semver }) => (operator === "<" ? lastBefore(semver, range) : plain(semver)));
    const from = starts.sort(compare).at(-1) ?? "0.0.0";
    return { from, to: ends.sort((left, right) => compare(after({ to: left }), after({ to: right })))[0] };
  });
}

function padded(version: string): string {
  return `${version}.0.0`.split(".", 3).join(".");
}

/** The first version beyond a span. */
function after({ to = `${2 ** 32}` }: Pick<Span, "to">): string {
  return inc(padded(to), (["major", "minor", "patch"] as const)[to.split(".").length - 1] ?? "patch") ?? "";
}

function plain({ major, minor, patch }: SemVer, step = 0): string {
  return `${major}.${minor}.${patch + step}`;
}

function lastBefore({ major, minor, patch }: SemVer, range: string): string {
  if (patch > 0) return `${major}.${minor}.${patch - 1}`;
  if (minor > 0) return `${major}.${minor - 1}`;
  if (major > 0) return `${major - 1}`;
  throw noVersion(range);
}

function noVersion(bounds: string): CrossbakeError {
  return new CrossbakeError("invalid-manifest", `No version fits ${bounds}.`, {
    hint: "Correct the recipe's compat.",
    kind: "usage",
  });
}
