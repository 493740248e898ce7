import {
  expandCxxstringAbis,
  expandGfortranVersions,
  type Platform,
  type PlatformLike,
  supportedPlatforms,
  triplet,
} from "@crossbake/platform";
import type { DependencyInput, ProductInput, RecipeInput, SourceInput } from "./input.ts";

const WIDTH = 110;
const DEPENDENCY_CONSTRUCTORS = {
  link: "dependency",
  build: "buildDependency",
  host: "hostBuildDependency",
  runtime: "runtimeDependency",
};

/** A call, and text to follow it. */
class Code {
  constructor(
    readonly callee: string,
    readonly parts: readonly unknown[] = [],
    readonly suffix = "",
  ) {}
}

/** A `build_tarballs.ts` that gives these recipes. */
export function recipeModuleText(inputs: readonly RecipeInput[]): string {
  const recipes = inputs.map(({ sources, platforms, products, dependencies, ...plain }) => {
    const { name, version, upstreamVersion, description, homepage, license, ...rest } = plain;
    const fields = {
      ...{ name, version, upstreamVersion, description, homepage, license },
      sources: sources?.map(sourceCode),
      ...rest,
      platforms: platforms && platformsCode(platforms),
      products: products?.map(productCode),
      dependencies: dependencies?.length ? dependencies.map(dependencyCode) : undefined,
    };
    return new Code("defineRecipe", [fields]);
  });
  const used = new Set<string>();
  const body = print(recipes.length === 1 ? recipes[0] : recipes, "", used);
  return `import { ${[...used].sort().join(", ")} } from "crossbake";\n\nexport default ${body};\n`;
}

function call(callee: string, values: readonly unknown[], options: object): Code {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return new Code(callee, given.length > 0 ? [...values, Object.fromEntries(given)] : values);
}

function sourceCode(source: SourceInput): Code {
  const { type, url, path, sha256, commit, ...options } = source as SourceInput & Record<string, unknown>;
  return call(`${type}Source`, type === "directory" ? [path] : [url, sha256 ?? commit], options);
}

function productCode({ type, names, variable, platforms, ...options }: ProductInput): Code {
  const filter = platforms && platformsCode(platforms);
  return call(`${type}Product`, [names.length === 1 ? names[0] : names, variable], { ...options, platforms: filter });
}

function dependencyCode({ type, name, platforms, ...options }: DependencyInput): Code {
  return call(DEPENDENCY_CONSTRUCTORS[type], [name], { ...options, platforms: platforms && platformsCode(platforms) });
}

/** A call of `supportedPlatforms`, expanded and filtered, where that gives just these platforms and is the shorter. */
function platformsCode(platforms: readonly PlatformLike[]): unknown {
  const wanted = [...new Set(platforms.map(triplet))];
  const all = new Code("supportedPlatforms");
  const cxx = new Code("expandCxxstringAbis", [all]);
  const forms: [Code, Platform[]][] = [
    [all, supportedPlatforms()],
    [cxx, expandCxxstringAbis(supportedPlatforms())],
    [new Code("expandGfortranVersions", [all]), expandGfortranVersions(supportedPlatforms())],
    [new Code("expandGfortranVersions", [cxx]), expandGfortranVersions(expandCxxstringAbis(supportedPlatforms()))],
  ];
  for (const [{ callee, parts }, offered] of forms) {
    const leftOut = offered.map(triplet).filter((text) => !wanted.includes(text));
    if (offered.length - leftOut.length !== wanted.length || leftOut.length > 2 * wanted.length) continue;
    const filter = `.filter((platform) => !${JSON.stringify(leftOut).replaceAll(",", ", ")}.includes(triplet(platform)))`;
    return new Code(callee, parts, leftOut.length > 0 ? filter : "");
  }
  return wanted;
}

/** On one line where that fits. `used` collects the functions that have to be imported. */
function print(value: unknown, indent: string, used: Set<string>): string {
  const list = (open: string, close: string, items: (inner: string) => string[], gap = ""): string => {
    const lines = items(`${indent}  `);
    const flat = open + gap + lines.join(", ") + gap + close;
    if (indent.length + flat.length <= WIDTH && !flat.includes("\n")) return flat;
    return `${open}\n${lines.map((line) => `${indent}  ${line},\n`).join("")}${indent}${close}`;
  };
  if (value instanceof Code) {
    const { callee, parts, suffix } = value;
    used.add(callee);
    if (suffix) used.add("triplet");
    if (parts.length === 1) return `${callee}(${print(parts[0], indent, used)})${suffix}`;
    return list(`${callee}(`, ")", (inner) => parts.map((part) => print(part, inner, used))) + suffix;
  }
  if (Array.isArray(value)) return list("[", "]", (inner) => value.map((item) => print(item, inner, used)));
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return list("{", "}", (inner) => fields.map(([key, field]) => `${key}: ${print(field, inner, used)}`), " ");
}
