import { jsonText, lines, template } from "../folder.ts";

export interface PlatformEntry {
  /** Absent where the files are in the main package. */
  package?: string;
  /** Paths, by variable. */
  products: Record<string, string>;
}

export type Platforms = Record<string, PlatformEntry>;

export function variablesOf(platforms: Platforms): string[] {
  return [...new Set(["prefix", ...Object.values(platforms).flatMap(({ products }) => Object.keys(products))])];
}

/** The setting that points a package at a local build. */
export function overrideOf(name: string): string {
  return `${name.replace(/^@/, "").replace(/\W/g, "_").replace(/^\d/, "_$&").toUpperCase()}_PREFIX`;
}

export function optionalDependenciesOf(platforms: Platforms, version: string): Record<string, string> {
  return Object.fromEntries(
    Object.values(platforms).flatMap((entry) => (entry.package ? [[entry.package, version]] : [])),
  );
}

/** The modules that export the products' paths, for `folder` of the package `name`. Names reach their code only as JSON. */
export async function loaderFiles(name: string, platforms: Platforms, folder = ""): Promise<Record<string, string>> {
  const named = [...variablesOf(platforms).entries()].filter(([, variable]) => variable !== "default");
  const exported = `export { ${named.map(([index, variable]) => `path${index} as ${variable}`).join(", ")} };`;
  const typeOf = (variable: string): string =>
    variable === "prefix" || Object.values(platforms).every(({ products }) => Object.hasOwn(products, variable))
      ? "string"
      : "string | undefined";
  const declarations = [
    ...named.map(([index, variable]) => `declare const path${index}: ${typeOf(variable)};`),
    exported,
  ];
  const files = {
    "artifact.json": jsonText({ name, override: overrideOf(name), folder, platforms }),
    "locate.cjs": await template("locate.cjs"),
    "index.cjs": await template("index.cjs"),
    "index.mjs": lines(
      'import { createRequire } from "node:module";',
      'import locate from "./locate.cjs";',
      "// A CommonJS bundle has no import.meta.",
      "const paths = locate(createRequire, import.meta.url ?? __filename);",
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
  };
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [folder ? `${folder}/${file}` : file, text]));
}
