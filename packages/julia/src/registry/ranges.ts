import { satisfies } from "semver";

/** A package's `Deps.toml` or `Compat.toml`: by a range of its versions, values by name. */
export type RangeTable = Record<string, Record<string, Spec>>;
export type Spec = string | string[];

/** A registry's `1.2.0-1`, or a list of such, as a semver range. Each bound takes in all that starts with it. */
export function semverOfSpec(spec: Spec): string {
  return [spec]
    .flat()
    .map((range) => String(range).replace(/\s*-\s*/, " - "))
    .join(" || ");
}

export function entriesAt(table: RangeTable, version: string): Record<string, Spec> {
  const sections = Object.entries(table).filter(([range]) => satisfies(version, semverOfSpec(range)));
  return Object.assign({}, ...sections.map(([, entries]) => entries));
}
