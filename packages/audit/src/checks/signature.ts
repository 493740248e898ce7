import { signatureState } from "@crossbake/binary";
import { binariesOf, type Check } from "../check.ts";

export const signature: Check = {
  name: "signature",
  severity: "error",
  finds: "A Mach-O file whose signature does not match it, or an arm64 one with none",
  mends: "Signs it ad hoc, after every other edit",
  remedy: "Sign it again after the last change, as codesign -f -s - does.",
  *run(subject) {
    for (const { path, entry, image } of binariesOf(subject, "macho")) {
      const state = signatureState(entry.onDisk, image);
      if (state === "valid" || (state === "absent" && image.arch !== "aarch64")) continue;
      const fault = state === "absent" ? "It has no signature" : "It was changed after it was signed";
      yield { path, message: `${fault}, so macOS would kill it.`, repair: { type: "edit", sign: true } };
    }
  },
};
