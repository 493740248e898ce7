import { posix } from "node:path";
import { parseLibraryName } from "@crossbake/platform";
import { binariesOf, type Check } from "../check.ts";

export const soname: Check = {
  name: "soname",
  severity: "warning",
  finds: "An ELF library with no SONAME, or with a path for one",
  mends: "Sets the file's name",
  remedy: "Link it with -Wl,-soname,NAME.",
  *run(subject) {
    for (const { path, entry, image } of binariesOf(subject, "elf")) {
      const { kind, libraryName: name } = image;
      if (kind !== "library" || (name ? !name.includes("/") : !parseLibraryName(path, "linux"))) continue;
      yield {
        path,
        message: name
          ? `Its SONAME is the path ${name}.`
          : "It has no SONAME, so programs record the path that they linked.",
        // Nothing links against a plugin.
        severity: entry.name.startsWith("lib") ? undefined : "none",
        repair: { type: "edit", libraryName: posix.basename(name || path) },
      };
    }
  },
};
