import { CrossbakeError } from "@crossbake/core";
import { Range, type SemVer } from "semver";

/** A semver range in the syntax of Julia's `[compat]`, where a comma means "or". */
export function juliaCompat(range: string): string {
  return new Range(range).set
    .map((comparators) => {
      const bound = (...operators: string[]): { operator: string; semver: SemVer } | undefined =>
        comparators.find(({ operator, value }) => value !== "" && operators.includes(operator));
      const [exact, lower, upper] = [bound("", "="), bound(">=", ">"), bound("<", "<=")];
      if (exact) return `=${plain(exact.semver)}`;
      const from = lower ? plain(lower.semver, lower.operator === ">" ? 1 : 0) : "0.0.0";
      if (!upper) return `>= ${from}`;
      return `${from} - ${upper.operator === "<=" ? plain(upper.semver) : lastBefore(upper.semver, range)}`;
    })
    .join(", ");
}

function plain({ major, minor, patch }: SemVer, step = 0): string {
  return `${major}.${minor}.${patch + step}`;
}

/** The end of a hyphen range takes in every version that starts with it. */
function lastBefore({ major, minor, patch }: SemVer, range: string): string {
  if (patch > 0) return `${major}.${minor}.${patch - 1}`;
  if (minor > 0) return `${major}.${minor - 1}`;
  if (major > 0) return `${major - 1}`;
  throw new CrossbakeError("invalid-manifest", `No version fits ${range}.`, {
    hint: "Correct the recipe's compat.",
    kind: "usage",
  });
}
