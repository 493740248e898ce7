import type { ManifestBuild, ManifestProduct } from "@crossbake/artifact";

const DEFAULT_FLAGS = ["RTLD_LAZY", "RTLD_DEEPBIND"];

export function juliaString(text: string): string {
  return JSON.stringify(text).replaceAll("$", "\\$");
}

export function neededNames({ dependencies }: ManifestBuild): string[] {
  return [
    ...new Set(
      dependencies
        .filter(({ type }) => type === "link" || type === "runtime")
        .map(({ name }) => name.replace(/_jll$/, "")),
    ),
  ];
}

/** One platform's file of JLLWrappers' macros. */
export function wrapperFor(name: string, triplet: string, build: ManifestBuild): string {
  const products = Object.entries(build.products);
  const needed = neededNames(build).map((dependency) => `${dependency}_jll`);
  const pathOf = ({ path }: ManifestProduct): string =>
    juliaString(triplet.includes("-mingw") ? path.replaceAll("/", "\\") : path);
  const declare = ([variable, product]: [string, ManifestProduct]): string =>
    isLibrary(product)
      ? `JLLWrappers.@declare_library_product(${variable}, ${juliaString(product.soname ?? product.path)})`
      : `JLLWrappers.@declare_${product.type}_product(${variable})`;
  const initialise = ([variable, product]: [string, ManifestProduct]): string => {
    const flags = product.dontDlopen ? "nothing" : (product.dlopenFlags ?? DEFAULT_FLAGS).join(" | ");
    const [kind, words] = isLibrary(product) ? ["library", [flags]] : [product.type, []];
    return `    JLLWrappers.@init_${kind}_product(${[variable, pathOf(product), ...words].join(", ")})`;
  };
  return [
    ...(products.length > 0 ? [`export ${products.map(([variable]) => variable).join(", ")}`] : []),
    ...needed.map((dependency) => `using ${dependency}`),
    `JLLWrappers.@generate_wrapper_header(${juliaString(name)})`,
    ...products.map(declare),
    "function __init__()",
    `    JLLWrappers.@generate_init_header(${needed.join(", ")})`,
    ...products.map(initialise),
    "    JLLWrappers.@generate_init_footer()",
    "end",
    "",
  ].join("\n");
}

function isLibrary({ type }: ManifestProduct): boolean {
  return type === "library" || type === "framework";
}
