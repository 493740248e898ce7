import { posix } from "node:path";
import type { Check } from "../check.ts";

export const sonameLink: Check = {
  name: "soname-link",
  severity: "error",
  finds: "A library whose SONAME or install name is not the name of a file beside it",
  mends: "Adds a link",
  remedy: "Install a link of that name beside it.",
  *run({ tree, binaries }) {
    const made = new Set<string>();
    for (const { path, entry, image } of binaries) {
      const name = posix.basename(image.libraryName ?? "");
      const at = posix.join(entry.folder, name);
      if (image.kind !== "library" || /^\.{0,2}$/.test(name) || tree.own(at) || made.has(at)) continue;
      made.add(at);
      const message = `Programs ask for it as ${name}, and there is no such file.`;
      yield { path, message, repair: { type: "link", at, target: entry.name } };
    }
  },
};
