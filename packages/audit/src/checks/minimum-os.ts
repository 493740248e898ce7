import { binariesOf, type Check, compareVersions } from "../check.ts";

export const minimumOs: Check = {
  name: "minimum-os",
  severity: "error",
  finds: "A Mach-O file for a newer macOS than the floor, or for another Apple system",
  remedy: "Remove -mmacosx-version-min. If it needs a newer macOS, say so in the recipe's `macos`.",
  *run(subject) {
    for (const { path, image } of binariesOf(subject, "macho")) {
      const { os = "macos", version = "0" } = image.minimumOs ?? {};
      if (os !== "macos") yield { path, message: `It is built for ${os}, not macOS.` };
      else if (compareVersions(version, subject.floor) > 0) {
        yield { path, message: `It needs macOS ${version}, above the floor of ${subject.floor}.` };
      }
    }
  },
};
