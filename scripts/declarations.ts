// Writes dist/<entry>.d.ts, and under dist/types what those refer to, in a form that needs no workspace.
import { execFileSync } from "node:child_process";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { shippedPath } from "@crossbake/core";
import { LIBRARY_ENTRIES } from "./entry-points.ts";

const types = shippedPath("dist", "types");
const project = join(types, "tsconfig.json");

await rm(types, { recursive: true, force: true });
await mkdir(types, { recursive: true });
await writeFile(
  project,
  JSON.stringify({
    extends: shippedPath("tsconfig.json"),
    compilerOptions: {
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: shippedPath(),
      outDir: types,
      // Reached through node_modules, the workspaces would count as third parties and be left out.
      paths: { "@crossbake/*": [shippedPath("packages/*/src/index.ts")] },
    },
    include: [],
    files: Object.values(LIBRARY_ENTRIES).map((path) => shippedPath(path)),
  }),
);
execFileSync(shippedPath("node_modules", ".bin", "tsc"), ["-p", project], { stdio: "inherit" });
await rm(project);

for (const name of await readdir(types, { recursive: true })) {
  if (!name.endsWith(".d.ts")) continue;
  const file = join(types, name);
  const packages = relative(dirname(file), join(types, "packages"));
  const text = (await readFile(file, "utf8"))
    .replace(/"@crossbake\/([\w-]+)"/g, `"${packages}/$1/src/index.js"`)
    .replace(/((?:from |import\()"\.[^"]*)\.ts"/g, '$1.js"');
  await writeFile(file, text);
}

for (const [name, path] of Object.entries(LIBRARY_ENTRIES)) {
  const text = `/// <reference types="node" />\nexport * from "./types/${path.replace(/\.ts$/, ".js")}";\n`;
  await writeFile(shippedPath("dist", `${name}.d.ts`), text);
}
