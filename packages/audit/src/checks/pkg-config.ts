import type { Check } from "../check.ts";
import { PREFIX_PATH, wayFrom } from "../workspace.ts";

const ABSOLUTE_PREFIX = /^(?:exec_)?prefix\s*=\s*"?(\/[^"\r\n]*?)\/*"?\s*$/m;

export const pkgConfig: Check = {
  name: "pkg-config",
  severity: "warning",
  finds: "An absolute prefix in a `.pc` file",
  mends: "Writes it relative to `${pcfiledir}`",
  remedy: "Write the prefix as ${pcfiledir}/../..",
  *run({ tree }) {
    for (const entry of tree.files) {
      const text = entry.path.endsWith(".pc") ? entry.readText() : undefined;
      if (text === undefined) continue;
      const relative = `\${pcfiledir}/${wayFrom(entry.folder, ".") || "."}`;
      const declared = ABSOLUTE_PREFIX.exec(text)?.[1]?.replace(/[^\w/]/g, "\\$&");
      const absolute = new RegExp(
        PREFIX_PATH.source + (declared ? `|(?<=[=\\s"]|-[IL])${declared}(?![\\w.-])` : ""),
        "g",
      );
      const latin1 = text.replace(absolute, () => relative);
      if (latin1 === text) continue;
      const message = "It names its prefix by an absolute path, and so is wrong anywhere else.";
      yield { path: entry.path, message, repair: { type: "write", latin1 } };
    }
  },
};
