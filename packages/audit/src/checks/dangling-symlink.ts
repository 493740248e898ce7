import type { Check } from "../check.ts";
import { withinPrefix } from "../workspace.ts";

export const danglingSymlink: Check = {
  name: "dangling-symlink",
  severity: "warning",
  finds: "A link to something that neither the package nor its dependencies hold",
  remedy: "Install what it points at, or remove the link.",
  *run({ tree }) {
    for (const { path, type, linkTarget } of tree.entries) {
      if (type !== "symlink" || withinPrefix(linkTarget) !== undefined || tree.resolve(path)) continue;
      yield { path, message: `It links to ${linkTarget}, which is not in the package or its dependencies.` };
    }
  },
};
