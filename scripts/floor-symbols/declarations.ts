import { spawnSync } from "node:child_process";
import { clang } from "./packages.ts";

const DECLARATION = /^[|`]-(?:Function|Var)Decl .*? (\w+) '/;

/** The functions and variables that headers declare, by their names in a library, with the macOS that is marked as first. */
export function readDeclarations(
  folder: string,
  headers: readonly string[],
  flags: readonly string[],
): Map<string, string | undefined> {
  const dump = ["-w", "-fsyntax-only", "-ferror-limit=0", "-fno-color-diagnostics", "-Xclang", "-ast-dump"];
  const { stdout, stderr } = spawnSync(
    clang(),
    [...flags, "--no-default-config", "-nostdlibinc", "-isystem", folder, ...dump, "-x", "c", "-"],
    { input: headers.map((header) => `#include <${header}>\n`).join(""), encoding: "utf8", maxBuffer: 2 ** 29 },
  );
  if (!stdout) throw new Error(`Clang did not run: ${stderr}`);
  if (stderr.includes("fatal error")) {
    // Clang includes nothing more after a header that needs one which is not there.
    const line = Number(/<stdin>:(\d+)/.exec(stderr.slice(stderr.lastIndexOf("<stdin>:")))?.[1]);
    if (!(line <= headers.length)) throw new Error(stderr);
    return readDeclarations(folder, headers.toSpliced(line - 1, 1), flags);
  }
  const declarations = new Map<string, string | undefined>();
  for (const node of stdout.split(/^(?=[|`]-)/m)) {
    const label = /^[| ] [|`]-AsmLabelAttr .*?"_(.+?)"/m.exec(node)?.[1];
    const name = label ?? DECLARATION.exec(node)?.[1];
    const mark = /^[| ] [|`]-AvailabilityAttr .* macos ([1-9][\d._]+)/m.exec(node)?.[1]?.replaceAll("_", ".");
    if (name) declarations.set(name, declarations.get(name) ?? mark);
  }
  return declarations;
}
