import type { Check } from "../check.ts";

export const caseClash: Check = {
  name: "case-clash",
  severity: "error",
  finds: "Names that differ only by letter case",
  remedy: "Rename or remove one: on macOS and Windows, unpacking would lose it.",
  *run({ tree }) {
    const seen = new Map<string, string>();
    for (const { path, folder, name } of tree.entries) {
      const key = `${folder}/${name.normalize().toLowerCase()}`;
      const other = seen.get(key);
      if (other === undefined) seen.set(key, path);
      else yield { path, message: `Its name differs from ${other} only by case.` };
    }
  },
};
