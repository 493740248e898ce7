import { posix } from "node:path";
import { isCorruption, readSymbols } from "@crossbake/binary";
import type { Product } from "@crossbake/recipe";
import type { Binary, Check } from "../check.ts";

const V8_SYMBOL = /^_+ZNK?(2v8|4node)\d|^_?node_module_register$|@(v8|node)@@/;
const ENTRY = /^_?(napi_register_module_v1|napi_module_register)$/;
const RUNTIME = /^(libcrossbake-|cb-.*\.dll$)/;

export const nodeAddon: Check = {
  name: "node-addon",
  severity: "error",
  finds: "An addon product that uses V8's API, imports `node.exe`, needs a compiler's runtime, or registers no module",
  remedy: "Build it with node-gyp or node_cmake, or put for_node before the compiler: see docs/node.md.",
  *run({ binaries, products = [] }) {
    const addons = products.filter(({ type }) => type === "nodeAddon").flatMap(addonPaths);
    for (const binary of binaries.filter(({ path }) => addons.includes(path))) {
      const { path, image } = binary;
      const symbols = symbolsOf(binary);
      const direct = symbols?.find((name) => V8_SYMBOL.test(name));
      if (direct) {
        const message = `It uses V8 or Node directly (${direct}). Only Node-API is supported.`;
        yield { path, message, remedy: "Such a file fits one release of Node. Port it to Node-API." };
      } else if (symbols && !symbols.some((name) => ENTRY.test(name))) {
        yield { path, message: "It registers no module.", remedy: "Use NAPI_MODULE, and export what that defines." };
      }
      for (const name of image.needed.map((library) => posix.basename(library.name))) {
        if (/\.exe$/i.test(name)) yield { path, message: `It imports ${name}, so no other program can load it.` };
        if (RUNTIME.test(name)) yield { path, message: `It needs ${name} beside it.` };
      }
    }
  },
};

/** Where an addon product may lie, the first choice first. */
export function addonPaths({ names, dirs }: Product): string[] {
  const files = names.map((name) => `${name.replace(/\.node$/, "")}.node`);
  return [...dirs, "lib", "bin"].flatMap((folder) => files.map((file) => posix.join(folder, file)));
}

/** Damage is another check's news. */
function symbolsOf({ entry, image }: Binary): string[] | undefined {
  try {
    const symbols = readSymbols(entry.onDisk, image);
    return symbols.filter(({ name, imported }) => imported || ENTRY.test(name)).map(({ name }) => name);
  } catch (error) {
    if (isCorruption(error)) return undefined;
    throw error;
  }
}
