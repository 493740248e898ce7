import type { Check } from "../check.ts";

export const caseClash: Check = {
  name: "case-clash",
  severity: "error",
  finds: "Names that differ only by letter case",
  remedy: "Rename or remove one: on macOS and Windows, unpacking would lose it.",
  *run({ tree }) {
    // Entries come depth first, so only the folders on the way down are kept.
    const folders: Map<string, string>[] = [];
    for (const { path, name } of tree.entries) {
      const depth = path.split("/").length;
      const seen = folders[depth - 1] ?? new Map<string, string>();
      folders.splice(depth - 1, folders.length, seen);
      const key = name.normalize().toLowerCase();
      const other = seen.get(key);
      if (other === undefined) seen.set(key, path);
      else yield { path, message: `Its name differs from ${other} only by case.` };
    }
  },
};
