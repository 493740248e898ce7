import type { Check } from "../check.ts";
import { wayFrom, withinPrefix } from "../workspace.ts";

export const absoluteSymlink: Check = {
  name: "absolute-symlink",
  severity: "error",
  finds: "A link into `$prefix` by an absolute path",
  mends: "Makes it relative",
  remedy: "Make the link relative, as ln -sr does.",
  *run({ tree }) {
    for (const { path, folder, linkTarget } of tree.entries) {
      const inside = withinPrefix(linkTarget);
      if (inside === undefined) continue;
      const repair = { type: "link", at: path, target: wayFrom(folder, inside) || "." } as const;
      yield { path, message: `It links to ${linkTarget}, which exists only during the build.`, repair };
    }
  },
};
