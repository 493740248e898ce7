import type { ManifestBuild, ManifestJulia, ManifestProduct } from "@crossbake/artifact";

const DEFAULT_FLAGS = ["RTLD_LAZY", "RTLD_DEEPBIND"];

export function juliaString(text: string): string {
  return JSON.stringify(text).replaceAll("$", "\\$");
}

/** One platform's file of JLLWrappers' macros. */
export function wrapperFor(name: string, triplet: string, build: ManifestBuild, settings: ManifestJulia): string {
  const products = Object.entries(build.products);
  const namesOf = (packages: ManifestJulia["packages"]): string[] => [...new Set(packages.map(({ name }) => name))];
  const pathOf = ({ path }: ManifestProduct): string =>
    juliaString(triplet.includes("-mingw") ? path.replaceAll("/", "\\") : path);
  const declare = ([variable, product]: [string, ManifestProduct]): string =>
    kindOf(product) === "library"
      ? `JLLWrappers.@declare_library_product(${variable}, ${juliaString(product.soname ?? product.path)})`
      : `JLLWrappers.@declare_${kindOf(product)}_product(${variable})`;
  const initialise = ([variable, product]: [string, ManifestProduct]): string => {
    const flags = product.dontDlopen ? "nothing" : (product.dlopenFlags ?? DEFAULT_FLAGS).join(" | ");
    const [kind, words] = [kindOf(product), kindOf(product) === "library" ? [flags] : []];
    return `    JLLWrappers.@init_${kind}_product(${[variable, pathOf(product), ...words].join(", ")})`;
  };
  return [
    ...(products.length > 0 ? [`export ${products.map(([variable]) => variable).join(", ")}`] : []),
    ...namesOf(settings.packages.filter(({ topLevel }) => !topLevel)).map((dependency) => `using ${dependency}`),
    `JLLWrappers.@generate_wrapper_header(${juliaString(name)})`,
    ...products.map(declare),
    "function __init__()",
    `    JLLWrappers.@generate_init_header(${namesOf(settings.packages).join(", ")})`,
    ...products.map(initialise),
    "    JLLWrappers.@generate_init_footer()",
    ...(settings.initBlock ? [`    ${settings.initBlock}`] : []),
    "end",
    "",
  ].join("\n");
}

function kindOf({ type }: ManifestProduct): "library" | "executable" | "file" {
  return type === "library" || type === "framework" ? "library" : type === "executable" ? type : "file";
}
