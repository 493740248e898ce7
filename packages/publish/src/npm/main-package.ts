import type { Manifest } from "@crossbake/artifact";
import { GENERATED_MARK, jsonText, lines, template } from "../folder.ts";
import { commandsOf } from "../machines.ts";
import { loaderFiles, optionalDependenciesOf, overrideOf, type Platforms, variablesOf } from "./loader.ts";
import type { Release } from "./release.ts";

/** The files of the package that users depend on. */
export async function mainPackageFiles(
  manifest: Manifest,
  release: Release,
  platforms: Platforms,
  publishConfig: object | undefined,
): Promise<Record<string, string>> {
  const commands = commandsOf(Object.values(manifest.builds));
  const exports = variablesOf(platforms).map((variable) => `\`${variable}\``);
  return {
    "package.json": jsonText({
      ...release,
      main: "index.cjs",
      types: "index.d.cts",
      exports: { ".": { import: "./index.mjs", require: "./index.cjs" }, "./package.json": "./package.json" },
      bin:
        commands.size > 0
          ? Object.fromEntries([...commands].map(([command, variable]) => [command, `bin/${variable}.cjs`]))
          : undefined,
      optionalDependencies: optionalDependenciesOf(platforms, release.version),
      publishConfig,
    }),
    ...(await loaderFiles(release.name, platforms)),
    "run.cjs": await template("run.cjs"),
    ...Object.fromEntries(
      [...commands.values()].map((variable) => [
        `bin/${variable}.cjs`,
        lines("#!/usr/bin/env node", `require("../run.cjs")(${JSON.stringify(variable)});`),
      ]),
    ),
    "README.md": lines(
      `# ${release.name}\n`,
      `${manifest.name} ${manifest.version}, prebuilt for ${Object.keys(platforms).join(", ")}. ${GENERATED_MARK}.\n`,
      `Each export is an absolute path: ${exports.join(", ")}.`,
      `To try another build, set \`${overrideOf(release.name)}\` to the folder that it is unpacked or installed in.`,
      "The licences are in `share/licenses` below `prefix`.",
    ),
  };
}
