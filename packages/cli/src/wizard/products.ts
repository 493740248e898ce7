import { binariesIn, type Tree } from "@crossbake/audit";
import { type ConcretePlatform, parseLibraryName } from "@crossbake/platform";
import type { ProductInput } from "@crossbake/recipe";
import { runtimeNamed } from "@crossbake/toolchain";

/** The shared libraries and programs of a build. */
export function productsIn(tree: Tree, platform: ConcretePlatform): ProductInput[] {
  const products = new Map<string, ProductInput>();
  for (const { entry, image } of binariesIn(tree, platform)) {
    const library =
      image.kind === "library" && /^lib(64)?$/.test(entry.folder) && parseLibraryName(entry.name, platform.os);
    const name = library ? library.name : image.kind === "executable" && entry.folder === "bin" && entry.name;
    if (!name || runtimeNamed(entry.name)) continue;
    const variable = name.replace(/\W/g, "_").replace(/^\d/, "_$&");
    products.set(variable, { type: library ? "library" : "executable", names: [name], variable });
  }
  return [...products.values()];
}
