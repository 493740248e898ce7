import { nearestSpelling } from "@crossbake/core";
import type { Recipe } from "@crossbake/recipe";
import type { Finding } from "./check.ts";
import { CHECKS, OTHER_CHECKS } from "./checks/index.ts";

type Waiver = Recipe["audit"]["allow"][number];

/** A recipe's waivers, and which of them were needed. */
export class Waivers {
  readonly #unused: Set<Waiver>;

  constructor(private readonly waivers: readonly Waiver[] = []) {
    this.#unused = new Set(waivers);
  }

  /** The finding as a warning with the recipe's reason, if it is waived. */
  apply(finding: Finding): Finding {
    const matches = this.waivers.filter(
      ({ check, path }) => check === finding.check && (path === undefined || covers(path, finding.path ?? "")),
    );
    for (const waiver of matches) this.#unused.delete(waiver);
    return matches[0] ? { ...finding, severity: "warning", hint: undefined, waived: matches[0].reason } : finding;
  }

  /** A warning for each waiver that has matched nothing, apart from those of checks that did not run. */
  unused(notRun: readonly string[] = []): Finding[] {
    const names = CHECKS.map(({ name }) => name);
    const { name, severity, remedy } = OTHER_CHECKS.unusedWaiver;
    return [...this.#unused]
      .filter(({ check }) => !notRun.includes(check))
      .map(({ check, path }) => {
        if (names.includes(check)) {
          return { check: name, severity, path, message: `The waiver of ${check} matched nothing.`, hint: remedy };
        }
        const nearest = nearestSpelling(check, names);
        const hint = nearest ? `Did you mean ${nearest}?` : "docs/audit.md lists the checks.";
        return { check: name, severity, path, message: `The waiver names ${check}, which is no check.`, hint };
      });
  }
}

/** A waiver's path takes all that is below it too, and `*` in it stands for any text. */
function covers(pattern: string, path: string): boolean {
  const [first = "", ...parts] = `${pattern.replace(/^\.\/|\/+$/g, "")}/`.split("*");
  const text = `${path}/`;
  let at = text.startsWith(first) ? first.length : -1;
  for (const part of parts) {
    const found = at < 0 ? -1 : text.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0;
}
