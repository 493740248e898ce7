import type { Check } from "../check.ts";

export const executableBit: Check = {
  name: "executable-bit",
  severity: "warning",
  finds: "A program or shared library that is not executable",
  mends: "Sets the bit",
  remedy: "Install it with mode 755.",
  *run({ binaries }) {
    for (const { path, entry, image } of binaries) {
      if (entry.mode & 0o100) continue;
      // Only Windows refuses to load a library for this.
      const severity = image.kind === "executable" || image.format === "pe" ? undefined : "none";
      yield { path, message: "It is not executable.", severity, repair: { type: "make-executable" } };
    }
  },
};
