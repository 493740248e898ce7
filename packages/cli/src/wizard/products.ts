import { binariesIn, type Tree } from "@crossbake/audit";
import { type ConcretePlatform, parseLibraryName } from "@crossbake/platform";
import type { ProductInput } from "@crossbake/recipe";
import { runtimeNamed } from "@crossbake/toolchain";

/** The shared libraries, programs and addons of a build. */
export function productsIn(tree: Tree, platform: ConcretePlatform): ProductInput[] {
  const products = new Map<string, ProductInput>();
  const add = (type: ProductInput["type"], name: string): void => {
    const variable = name.replace(/\W/g, "_").replace(/^\d/, "_$&");
    products.set(variable, { type, names: [name], variable });
  };
  for (const { entry, image } of binariesIn(tree, platform)) {
    if (entry.folder === "lib" && entry.name.endsWith(".node")) {
      add("nodeAddon", entry.name.replace(/\.node$/, ""));
      continue;
    }
    const library =
      image.kind === "library" && /^lib(64)?$/.test(entry.folder) && parseLibraryName(entry.name, platform.os);
    const name = library ? library.name : image.kind === "executable" && entry.folder === "bin" && entry.name;
    if (name && !runtimeNamed(entry.name)) add(library ? "library" : "executable", name);
  }
  return [...products.values()];
}
