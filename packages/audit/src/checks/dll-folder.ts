import { readFileSync } from "node:fs";
import { binariesOf, type Check } from "../check.ts";

export const dllFolder: Check = {
  name: "dll-folder",
  severity: "warning",
  finds: "A DLL in `lib`, where Windows does not look",
  mends: "Moves it to `bin`",
  remedy: "Install DLLs into $libdir, which is bin on Windows.",
  *run(subject) {
    const { tree } = subject;
    const canHoldFiles = (tree.own("bin")?.type ?? "directory") === "directory";
    for (const { path, entry, image } of binariesOf(subject, "pe")) {
      if (image.kind !== "library" || entry.folder !== "lib" || !/\.dll$/i.test(path)) continue;
      const to = `bin/${entry.name}`;
      const twin = tree.own(to);
      const isFree = !twin || (twin.type === "file" && readFileSync(twin.onDisk).equals(readFileSync(entry.onDisk)));
      const message = `Windows looks for DLLs in bin${isFree ? "" : ", where another file has this one's name"}.`;
      yield { path, message, repair: isFree && canHoldFiles ? { type: "move", to } : undefined };
    }
  },
};
