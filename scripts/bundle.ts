// Bundles the workspaces into dist/. Third-party packages stay outside, as dependencies of the root package.
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { shippedPath, writeFileAtomically } from "@crossbake/core";
import { type BuildOptions, build } from "esbuild";
import rootPackage from "../package.json" with { type: "json" };
import compileValidator from "../packages/recipe/scripts/compile-validator.ts";
import { LIBRARY_ENTRIES } from "./entry-points.ts";

const dist = shippedPath("dist");
/**
 * What the command line holds a copy of, with each one's licence. It cannot `require` the first two under Node 20.18,
 * and nearly every run needs the others, which so share its code cache.
 */
const COPIED: Record<string, string> = {
  "p-limit": "license",
  "yocto-queue": "license",
  commander: "LICENSE",
  "fastest-levenshtein": "LICENSE.md",
  "jsonc-parser": "LICENSE.md",
};
const packages = Object.keys(rootPackage.dependencies);
const shared = {
  absWorkingDir: shippedPath(),
  write: false,
  bundle: true,
  platform: "node",
  target: "node20.18",
  logLevel: "warning",
} satisfies BuildOptions;

await compileValidator();
const libraries = await build({
  ...shared,
  entryPoints: LIBRARY_ENTRIES,
  outdir: dist,
  // What is loaded with `await import()` becomes a file of its own, which other callers never parse.
  splitting: true,
  format: "esm",
  external: packages,
});
const licenses = await Promise.all(
  Object.entries(COPIED).map(
    async ([name, file]) => `${name}\n${await readFile(shippedPath("node_modules", name, file))}`,
  ),
);
// One script, in the form that bin/code-cache.js runs.
const commandLine = await build({
  ...shared,
  entryPoints: ["packages/cli/src/main.ts"],
  outfile: join(dist, "cli.cjs"),
  format: "cjs",
  external: packages.filter((name) => !(name in COPIED)),
  // jsonc-parser's other form hides its imports from a bundler.
  mainFields: ["module", "main"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
  footer: { js: `/*! This file holds copies of:\n\n${licenses.join("\n")}*/` },
});
const outputFiles = [...libraries.outputFiles, ...commandLine.outputFiles];

// Files are replaced one by one, so that a run that starts meanwhile never reads half of one.
await mkdir(dist, { recursive: true });
await Promise.all(outputFiles.map(({ path, contents }) => writeFileAtomically(path, contents)));
const current = new Set(outputFiles.map(({ path }) => path));
for (const name of await readdir(dist)) {
  if (name.endsWith(".js") && !current.has(join(dist, name))) await rm(join(dist, name), { force: true });
}
