import { readFileSync } from "node:fs";
import { posix } from "node:path";
import type { Manifest } from "@crossbake/artifact";
import { shippedPath } from "@crossbake/core";
import { GENERATED_MARK } from "../folder.ts";

export interface PlatformEntry {
  /** Absent where the files are in the main package. */
  package?: string;
  /** Paths, by variable. */
  products: Record<string, string>;
}

export function packageJson(
  { version, description, homepage, license }: Manifest,
  name: string,
  fields: object,
): string {
  return `${JSON.stringify({ name, version, description, homepage, license, ...fields }, undefined, 2)}\n`;
}

/** The files of the package that users depend on. Names and paths reach its code only as JSON. */
export function mainPackageFiles(
  manifest: Manifest,
  name: string,
  platforms: Record<string, PlatformEntry>,
): Record<string, string> {
  const entries = Object.values(platforms);
  const variables = [...new Set(["prefix", ...entries.flatMap(({ products }) => Object.keys(products))])];
  const override = `${name.replace(/^@/, "").replace(/\W/g, "_").replace(/^\d/, "_$&").toUpperCase()}_PREFIX`;
  const commands = commandsOf(manifest);
  const named = [...variables.entries()].filter(([, variable]) => variable !== "default");
  const exported = `export { ${named.map(([index, variable]) => `path${index} as ${variable}`).join(", ")} };`;
  const typeOf = (variable: string): string =>
    variable === "prefix" || entries.every(({ products }) => Object.hasOwn(products, variable))
      ? "string"
      : "string | undefined";
  const declarations = [
    ...named.map(([index, variable]) => `declare const path${index}: ${typeOf(variable)};`),
    exported,
  ];
  const template = (file: string): string => readFileSync(shippedPath("packages/publish/templates", file), "utf8");
  return {
    "package.json": packageJson(manifest, name, {
      main: "index.cjs",
      types: "index.d.cts",
      exports: { ".": { import: "./index.mjs", require: "./index.cjs" }, "./package.json": "./package.json" },
      bin:
        commands.size > 0
          ? Object.fromEntries([...commands].map(([command, variable]) => [command, `bin/${variable}.cjs`]))
          : undefined,
      optionalDependencies: Object.fromEntries(
        entries.flatMap((entry) => (entry.package ? [[entry.package, manifest.version]] : [])),
      ),
    }),
    "artifact.json": `${JSON.stringify({ name, override, platforms }, undefined, 2)}\n`,
    "index.cjs": template("index.cjs"),
    "run.cjs": template("run.cjs"),
    "index.mjs": lines(
      'import paths from "./index.cjs";',
      ...named.map(([index, variable]) => `const path${index} = paths[${JSON.stringify(variable)}];`),
      exported,
      "export default paths;",
    ),
    "index.d.cts": lines(...declarations),
    "index.d.mts": lines(
      ...declarations,
      'declare const paths: typeof import("./index.cjs");',
      "export default paths;",
    ),
    ...Object.fromEntries(
      [...commands.values()].map((variable) => [
        `bin/${variable}.cjs`,
        lines("#!/usr/bin/env node", `require("../run.cjs")(${JSON.stringify(variable)});`),
      ]),
    ),
    "README.md": lines(
      `# ${name}\n`,
      `${manifest.name} ${manifest.version}, prebuilt for ${Object.keys(platforms).join(", ")}. ${GENERATED_MARK}.\n`,
      `Each export is an absolute path: ${variables.map((variable) => `\`${variable}\``).join(", ")}.`,
      `To try another build, set \`${override}\` to the folder that it is unpacked or installed in.`,
      "The licences are in `share/licenses` below `prefix`.",
    ),
  };
}

/** The variable of each executable product, by its command's name. */
function commandsOf({ builds }: Manifest): Map<string, string> {
  const products = Object.values(builds).flatMap(({ products }) => Object.entries(products));
  const executables = products.filter(([, { type }]) => type === "executable");
  return new Map(executables.map(([variable, { path }]) => [posix.basename(path).replace(/\.exe$/i, ""), variable]));
}

function lines(...texts: string[]): string {
  return `${texts.join("\n")}\n`;
}
