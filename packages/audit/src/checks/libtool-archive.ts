import type { Check } from "../check.ts";

export const libtoolArchive: Check = {
  name: "libtool-archive",
  severity: "warning",
  finds: "A libtool `.la` file",
  mends: "Deletes it",
  remedy: "Delete it: nothing needs it to link.",
  *run({ tree }) {
    for (const entry of tree.files) {
      if (!entry.path.endsWith(".la") || !/libtool library file|^dlname=/m.test(entry.readText() ?? "")) continue;
      yield { path: entry.path, message: "It records the folders of the build.", repair: { type: "delete" } };
    }
  },
};
