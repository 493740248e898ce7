import { build, recipeFolder } from "./builds.ts";

/** Builds a script, and gives the build with its findings of some checks as lines of `severity path: message`. */
export async function audited(checks, triplet, script, files, fields = {}) {
  const folders = "mkdir -p $bindir $libdir $prefix/lib";
  // shared SOURCE NAME FLAG...
  const shared = 'shared() { cc -O2 -shared $1 -o $libdir/$2.$dlext "${@:3}"; }';
  const { last } = await build(recipeFolder({ script: `${folders}; ${shared}\n${script}`, ...fields }, files), triplet);
  if (last.error && last.error.code !== "audit-failed") throw new Error(JSON.stringify(last.error));
  const lines = last.findings
    .filter(({ check }) => new RegExp(`^(${checks}|edit|corrupt-file)$`).test(check))
    .map(({ severity, path, message }) => `${severity} ${path}: ${message}`);
  return { ...last, lines: lines.sort() };
}
