import type { Check } from "../check.ts";
import { sysrootInUse, withoutSysroot } from "../sysroot-paths.ts";
import type { Entry } from "../tree.ts";
import { PREFIX_PATH, SANDBOX_PATH, wayFrom } from "../workspace.ts";

const SHELL = /^#!\s*\S*(\/|env\s+)(ba|da|k|z)?sh\b/;
/** A line that only gives a variable a plain path below the prefix. */
const ASSIGNMENT = new RegExp(`^(\\s*\\w+=)(["']?)${PREFIX_PATH.source}([\\w./+-]*)\\2[ \\t]*$`, "gm");

export const workspacePath: Check = {
  name: "workspace-path",
  severity: "warning",
  finds:
    "A path of the sandbox in a CMake file, a `.pc` file or a script. An error where that hands the sysroot to a user's build",
  mends:
    "Writes `$prefix` relative to the file: in CMake outside functions, and in a shell script's plain assignments. Drops the sysroot's folders, and names its libraries plainly",
  remedy: "Have the file work the path out from its own place, or do not install it.",
  *run({ tree }) {
    for (const entry of tree.files) {
      const isScript = entry.content.type === "script";
      const text = isScript || /\.(cmake|pc)$/.test(entry.path) ? entry.readText() : undefined;
      if (text === undefined) continue;
      const { path } = entry;
      const named = pathIn(text);
      if (named === undefined) continue;
      const mended = mend(entry, text);
      const left = pathIn(mended);
      if (mended !== text) yield { path, message: messageFor(named), repair: { type: "write", latin1: mended } };
      const used = isScript ? undefined : sysrootInUse(mended);
      if (used !== undefined) {
        const message = `It names the sysroot, as ${used}, in what it gives to its users' builds.`;
        yield { path, message, severity: "error", remedy: "Leave that path out, or get it from a dependency." };
      } else if (left !== undefined && (mended === text || left !== named)) yield { path, message: messageFor(left) };
    }
  },
};

/** Comments and the like, such as CMake's note on where a file was generated from, do no harm. */
function pathIn(text: string): string | undefined {
  return SANDBOX_PATH.exec(text.replace(/^\s*#(?!!).*/gm, ""))?.[0];
}

function messageFor(path: string): string {
  return `It names ${path}, which exists only during the build.`;
}

function mend(entry: Entry, text: string): string {
  if (entry.path.endsWith(".cmake")) return withoutSysroot(mendCmake(entry, text), "cmake");
  if (entry.path.endsWith(".pc")) return withoutSysroot(text, "flags");
  return SHELL.test(text) ? mendShell(entry, text) : text;
}

function mendCmake({ folder }: Entry, text: string): string {
  const prefix = `\${CMAKE_CURRENT_LIST_DIR}/${wayFrom(folder, ".") || "."}`;
  // In a function or macro, that variable is the caller's folder.
  const parts = text.split(/(^\s*(?:function|macro)\s*\([\s\S]*?^\s*end(?:function|macro)\b)/im);
  return parts.map((part, index) => (index % 2 ? part : part.replace(PREFIX_PATH, () => prefix))).join("");
}

function mendShell({ folder }: Entry, text: string): string {
  const prefix = `$(CDPATH= cd -P -- "$(dirname -- "$(readlink -f -- "$0" || echo "$0")")/${wayFrom(folder, ".")}" && pwd)`;
  return text.replace(ASSIGNMENT, (_, start: string, _quote: string, rest: string) => `${start}"${prefix}${rest}"`);
}
