import { posix } from "node:path";
import { type Binary, type Check, listed, type Observation } from "../check.ts";
import { type Fault, openImports } from "../imports.ts";
import { rpathTo, shortName } from "../linkage.ts";

type Unlinked = Extract<Fault, { type: "unlinked" | "unlinked-system" }>;

export const unlinkedLibrary: Check = {
  name: "unlinked-library",
  severity: "error",
  finds: "A strong import from a library of the system, the package or a dependency that the file does not load",
  mends: "Adds the library, where only one has the name",
  remedy: "Link it against that library. If the program that loads it is to choose the library, waive this.",
  *run(subject) {
    for (const [binary, imports] of openImports(subject)) {
      const groups = new Map<string, { fault: Unlinked; names: string[] }>();
      const certain = new Set(imports.flatMap(({ fault }) => (choicesOf(fault).length === 1 ? choicesOf(fault) : [])));
      for (const { name, fault } of imports) {
        if (fault.type !== "unlinked" && fault.type !== "unlinked-system") continue;
        // A library that is added for another name settles this one too.
        if (choicesOf(fault).length > 1 && choicesOf(fault).some((path) => certain.has(path))) continue;
        const key = choicesOf(fault).join(" or ");
        const group = groups.get(key) ?? { fault, names: [] };
        groups.set(key, group);
        group.names.push(name);
      }
      for (const [from, { fault, names }] of groups) {
        const message = `It imports ${listed(names.sort())} from ${from}, which it does not load.`;
        yield { path: binary.path, message, ...treatmentOf(binary, fault) };
      }
    }
  },
};

function choicesOf(fault: Fault): string[] {
  if (fault.type === "unlinked-system") return [fault.library];
  return fault.type === "unlinked" ? fault.libraries.map(({ path }) => path) : [];
}

function treatmentOf(binary: Binary, fault: Unlinked): Pick<Observation, "repair" | "severity"> {
  if (fault.type === "unlinked-system") return { repair: { type: "edit", addNeeded: [fault.library] } };
  const [library, rival] = fault.libraries;
  if (!library || rival || fault.mayMeet) return { severity: fault.mayMeet ? "warning" : undefined };
  const { entry, image } = library;
  const name = shortName(image.libraryName ?? entry.name);
  const folder = posix.join(entry.folder, "../".repeat(name.split("/").length - 1));
  const needed = image.format === "macho" ? `@rpath/${name}` : name;
  return { repair: { type: "edit", addNeeded: [needed], addRpaths: [rpathTo(binary, folder)] } };
}
