import { posix } from "node:path";
import type { Check } from "../check.ts";
import { linksOf } from "../linkage.ts";
import { systemOf } from "../machine.ts";
import { foreignLibcOf } from "./libc.ts";

export const missingLibrary: Check = {
  name: "missing-library",
  severity: "error",
  finds: "A needed library that is not in the package, its run-time dependencies or the system's list",
  remedy: "Add the package that has it with dependency(), install it into $libdir, or link it statically.",
  *run(subject) {
    for (const binary of subject.binaries) {
      for (const { needed, state, path: elsewhere } of linksOf(subject, binary)) {
        if (state !== "missing" || subject.isProvided?.(needed)) continue;
        if (subject.platform && foreignLibcOf(systemOf(subject.platform), posix.basename(needed))) continue;
        const fault = elsewhere
          ? `would not look for it at ${elsewhere}`
          : "neither the package, nor its dependencies, nor every such system has it";
        yield { path: binary.path, message: `It needs ${needed}, and ${fault}.` };
      }
    }
  },
};
