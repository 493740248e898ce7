import type { Check } from "../check.ts";

export const corruptFile: Check = {
  name: "corrupt-file",
  severity: "error",
  finds: "An ELF, Mach-O, PE, WebAssembly or archive file that is truncated or damaged",
  remedy: "Find the step that damaged it. If it is test data, do not install it.",
  *run({ tree, platform }) {
    for (const { path, content } of tree.files) {
      if (content.type !== "corrupt" || (content.isWasm && platform?.os !== "wasi")) continue;
      yield { path, message: `It starts as a binary, but ${content.reason}.` };
    }
  },
};
