import { readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import type { Manifest } from "@crossbake/artifact";
import { CrossbakeError, type Emit } from "@crossbake/core";
import { jsonText, lines } from "../folder.ts";
import type { AuthorsPackage } from "./authors-package.ts";
import { loaderFiles, optionalDependenciesOf, type Platforms } from "./loader.ts";
import { addonsOf } from "./prebuilds.ts";
import type { Release } from "./release.ts";

export const LOADER_FOLDER = "crossbake";
/** Where node-gyp and cmake-js leave an addon, and so where its package looks. */
const BUILD_FOLDER = "build/Release";
const COMPILING = /\b(node-gyp|node-pre-gyp|prebuild-install|cmake-js)\b/;

/** The files through which the author's JavaScript reaches the platform's package. */
export async function loaderFor(
  own: AuthorsPackage,
  manifest: Manifest,
  { name }: Release,
  platforms: Platforms,
  emit: Emit,
): Promise<Record<string, string>> {
  const files = await loaderFiles(name, platforms, LOADER_FOLDER);
  const addons = Object.values(manifest.builds).flatMap(addonsOf);
  for (const [variable, path] of addons) {
    const text = lines(
      `module.exports = require(require("../../${LOADER_FOLDER}/index.cjs")[${JSON.stringify(variable)}]);`,
    );
    // Node tries each name with .js added, so these answer for the addon with and without its extension.
    for (const stem of [posix.basename(path), posix.basename(path, ".node")])
      files[`${BUILD_FOLDER}/${stem}.js`] = text;
    files[`${BUILD_FOLDER}/package.json`] = jsonText({ type: "commonjs" });
  }
  const taken = own.files.find((path) => Object.hasOwn(files, path));
  if (taken) {
    throw new CrossbakeError("bad-package", `${name} has a ${taken} of its own, where the loader has to go.`, {
      hint: "Rename it, or leave it out of the package's `files`.",
      kind: "usage",
    });
  }
  const uses = new RegExp(`${LOADER_FOLDER}/index${addons.length > 0 ? `|\\bbindings\\b|Release` : ""}`);
  for (const path of own.files.filter((file) => /\.[cm]?js$/.test(file))) {
    if (uses.test(await readFile(join(own.folder, path), "utf8"))) return files;
  }
  emit({
    type: "warning",
    message: `No JavaScript of ${name} seems to load the binaries.`,
    hint: `Take their paths from ./${LOADER_FOLDER}/index.cjs or ./${LOADER_FOLDER}/index.mjs.`,
  });
  return files;
}

/** The package with the platforms' packages in the place of its own compiling, which would delete the build folder. */
export function withoutCompiling(own: AuthorsPackage, platforms: Platforms, version: string): AuthorsPackage {
  const { scripts, optionalDependencies } = own.json;
  const kept = Object.entries(scripts ?? {}).filter(
    ([name, text]) => !(/^(pre|post)?install$/.test(name) && COMPILING.test(text)),
  );
  return {
    ...own,
    // Package managers run node-gyp wherever they see this file.
    files: own.files.filter((path) => !/^[^/]*\.gyp$/.test(path)),
    json: {
      ...own.json,
      gypfile: undefined,
      scripts: scripts && Object.fromEntries(kept),
      optionalDependencies: { ...optionalDependencies, ...optionalDependenciesOf(platforms, version) },
    },
  };
}
