import type { Binary, Subject } from "./check.ts";
import { linksOf } from "./linkage.ts";
import { binaryOf } from "./machine.ts";

/**
 * The DLLs of the prefix that loading `root` takes, directly or not. Windows looks for all of them in the folder of
 * `root`, so each is the one there if there is one, and otherwise the one in `bin`.
 */
export function dllsLoadedBy(subject: Subject, root: Binary): Binary[] {
  const { tree } = subject;
  const reached = new Map([[root.entry.name.toLowerCase(), root]]);
  for (const from of reached.values()) {
    for (const { needed, path } of linksOf(subject, from)) {
      if (path === undefined || reached.has(needed.toLowerCase())) continue;
      const [dll] = [root.entry.folder, "bin"].flatMap((folder) =>
        tree.named(needed).flatMap((entry) => (entry.folder === folder && binaryOf(entry, root.image)) || []),
      );
      if (dll) reached.set(needed.toLowerCase(), dll);
    }
  }
  return [...reached.values()].slice(1);
}
