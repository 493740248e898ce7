import { type Check, listed } from "../check.ts";
import { openImports } from "../imports.ts";

export const undefinedSymbol: Check = {
  name: "undefined-symbol",
  severity: "warning",
  finds:
    "A strong import that nothing defines, except in a plug-in of Node or Python. An error where it names a library that lacks it",
  remedy: "Link it against what defines that. If the program that loads it does, waive this.",
  *run(subject) {
    for (const [{ path }, imports] of openImports(subject)) {
      const open = imports.flatMap(({ name, fault }) => (fault.type === "undefined" ? name : []));
      if (open.length > 0) {
        yield {
          path,
          message: `It imports ${listed(open.sort())}, which nothing in the prefix or the system defines.`,
        };
      }
      const bound = imports.flatMap(({ name, fault }) =>
        fault.type === "not-exported" ? `${name} from ${fault.library}` : [],
      );
      if (bound.length === 0) continue;
      yield {
        path,
        message: `It imports ${listed(bound.sort())}, where there is no such export.`,
        severity: "error",
        remedy: "Link it against the library that is installed, not against another build's or a stale import library.",
      };
    }
  },
};
