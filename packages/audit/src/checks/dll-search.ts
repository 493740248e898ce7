import { posix } from "node:path";
import { binariesOf, type Check } from "../check.ts";
import { dllsLoadedBy } from "../dll-search.ts";
import { symbolsOf } from "../machine.ts";
import { pluginHostOf } from "../plugin-hosts.ts";

const BUNDLED_RUNTIME = /^cb-/;

export const dllSearch: Check = {
  name: "dll-search",
  severity: "warning",
  finds: "A DLL in `bin` that a program, an addon or a library in another folder needs, where Windows does not look",
  mends: "Copies it beside that file, unless it is a dependency's",
  remedy: "Install the file into $bindir, or link that DLL statically. If what starts it puts bin on PATH, waive this.",
  *run(subject) {
    const { tree } = subject;
    const binaries = binariesOf(subject, "pe");
    const hasProgram = binaries.some(({ entry, image }) => entry.folder === "bin" && image.kind === "executable");
    const copied = new Set<string>();
    for (const binary of binaries.filter(({ entry }) => entry.folder !== "bin")) {
      const { path, entry, image } = binary;
      // Windows also looks beside the running program, which for a plug-in of the package's own is in bin.
      const isOwnPlugin = hasProgram && image.kind !== "executable" && !pluginHostOf(entry.name, symbolsOf(binary));
      for (const dll of dllsLoadedBy(subject, binary).filter((dll) => dll.entry.folder === "bin")) {
        const to = posix.join(entry.folder, dll.entry.name);
        if (copied.has(to) || (isOwnPlugin && !BUNDLED_RUNTIME.test(dll.entry.name))) continue;
        const isFree = !tree.named(dll.entry.name).some(({ folder }) => folder === entry.folder);
        const canCopy = isFree && tree.own(dll.path) === dll.entry;
        if (canCopy) copied.add(to);
        yield {
          path,
          message: `It needs ${dll.path}, which Windows finds from ${entry.folder} only if bin is on PATH.`,
          severity: isOwnPlugin ? "none" : undefined,
          repair: canCopy ? { type: "add", at: to, from: dll.entry } : undefined,
        };
      }
    }
  },
};
