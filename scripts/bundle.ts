// Bundles the workspaces into dist/. Third-party packages stay outside, as dependencies of the root package.
import { existsSync } from "node:fs";
import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { shippedPath, writeFileAtomically } from "@crossbake/core";
import { build } from "esbuild";
import rootPackage from "../package.json" with { type: "json" };
import compileValidator from "../packages/recipe/scripts/compile-validator.ts";
import { LIBRARY_ENTRIES, PROGRAM_ENTRIES } from "./entry-points.ts";

const dist = shippedPath("dist");

await compileValidator();
const { outputFiles } = await build({
  absWorkingDir: shippedPath(),
  entryPoints: Object.fromEntries(
    Object.entries({ ...LIBRARY_ENTRIES, ...PROGRAM_ENTRIES }).filter(([, path]) => existsSync(shippedPath(path))),
  ),
  outdir: dist,
  write: false,
  bundle: true,
  // What is loaded with `await import()` becomes a file of its own, which other commands never parse.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.18",
  external: Object.keys(rootPackage.dependencies),
  logLevel: "warning",
});

// Files are replaced one by one, so that a run that starts meanwhile never reads half of one.
await mkdir(dist, { recursive: true });
await Promise.all(outputFiles.map(({ path, contents }) => writeFileAtomically(path, contents)));
const current = new Set(outputFiles.map(({ path }) => path));
for (const name of await readdir(dist)) {
  if (name.endsWith(".js") && !current.has(join(dist, name))) await rm(join(dist, name), { force: true });
}
