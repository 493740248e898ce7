import { posix } from "node:path";
import { CrossbakeError, nearestSpelling } from "@crossbake/core";
import {
  type ConcretePlatform,
  hasSharedLibraries,
  isConcrete,
  type Os,
  type Platform,
  parseLibraryName,
} from "@crossbake/platform";
import type { Product } from "@crossbake/recipe";
import { findingOf } from "./audit.ts";
import { type Finding, listed } from "./check.ts";
import { OTHER_CHECKS } from "./checks/index.ts";
import { addonPaths } from "./checks/node-addon.ts";
import { findLibrary, libraryFolders, ownLibrary } from "./library-products.ts";
import { binaryOf, machineFor } from "./machine.ts";
import type { Entry, Tree } from "./tree.ts";

const SYSTEMS: Os[] = ["linux", "macos", "windows"];
const EXTENSIONS: Record<Os, string> = { linux: ".so", freebsd: ".so", macos: ".dylib", windows: ".dll", wasi: ".a" };

export interface LocatedProduct {
  product: Product;
  path: string;
  /** The name by which the loader knows a library. */
  soname?: string;
  /** Other libraries that fit its name as well. */
  rivals: string[];
}

/** Finds each product in the package's own files. Throws `missing-product`, with the near misses of all that are absent. */
export function locateProducts(tree: Tree, platform: Platform, products: readonly Product[]): LocatedProduct[] {
  const results = products.map((product) => {
    const isLibrary = product.type === "library" && isConcrete(platform);
    const found = isLibrary
      ? findLibrary(tree, platform, product)
      : { path: locate(tree, platform, product), rivals: [] };
    return { product, path: found?.path, rivals: found?.rivals ?? [] };
  });
  const missing = results.filter(({ path }) => path === undefined).map(({ product }) => product);
  if (missing.length > 0) {
    const lines = missing.map((product) => `The ${product.type} product ${product.names.join(" or ")} was not found.`);
    const hints = missing.map((product) => nearMisses(tree, platform, product));
    throw new CrossbakeError("missing-product", lines.join("\n"), { hint: hints.join("\n") });
  }
  return results.map(({ product, path = "", rivals }) => {
    const isLibrary = product.type === "library" && isConcrete(platform);
    const image = isLibrary ? binaryOf(tree.resolve(path), machineFor(platform))?.image : undefined;
    return { product, path, rivals, soname: image && (image.libraryName ?? posix.basename(path)) };
  });
}

/** A warning for each product that could as well have been another library. */
export function ambiguitiesOf(tree: Tree, products: readonly LocatedProduct[]): Finding[] {
  return products
    .filter(({ rivals }) => rivals.length > 0)
    .map(({ product, path, rivals }) => {
      const message = `The product ${product.variable} is ${tree.resolve(path)?.path}, but its name also fits ${listed(rivals)}.`;
      return findingOf(OTHER_CHECKS.ambiguousProduct, { path, message });
    });
}

function locate(tree: Tree, platform: Platform, product: Product): string | undefined {
  const { type, names, dirs } = product;
  const ownFile = (path: string): Entry | undefined => {
    const entry = tree.resolve(path);
    return entry && (entry.path === "." || tree.own(entry.path) === entry) ? entry : undefined;
  };
  const within = (folders: readonly string[], files: readonly string[]): string[] =>
    folders.flatMap((folder) => files.map((file) => posix.join(folder, file)));
  if (type === "file" || !isConcrete(platform)) return within([...dirs, "."], names).find(ownFile);
  if (type === "executable") {
    const files = names.flatMap((name) => programFilesOf(name, platform.os));
    return within(dirs.length > 0 ? dirs : ["bin"], files).find((path) => {
      const entry = ownFile(path);
      return entry?.type === "file" && (entry.mode & 0o100) !== 0;
    });
  }
  if (type === "nodeAddon") return addonPaths(product).find((path) => ownLibrary(tree, platform, path));
  const files = names.map((name) => `${name}.framework/Versions/Current/${name}`);
  const paths = within(libraryFolders(platform, product), files);
  return paths.map((path) => ownLibrary(tree, platform, path)).find((entry) => entry)?.path;
}

function programFilesOf(name: string, os: Os): string[] {
  if (os === "windows") return [/\.exe$/i.test(name) ? name : `${name}.exe`];
  // Configure scripts give WebAssembly no extension.
  return os === "wasi" ? [`${name}.wasm`, name] : [name];
}

function nearMisses(tree: Tree, platform: Platform, product: Product): string {
  const entries = tree.entries.filter(({ type }) => type !== "directory");
  if (entries.length === 0) return "Nothing was installed. The script has to put its files into $prefix.";
  if (product.type === "library" && isConcrete(platform)) return nearLibraries(entries, platform, product);
  const wanted = posix.basename(product.names[0] ?? "");
  const nearest = nearestSpelling(
    wanted,
    entries.map(({ name }) => name.replace(/\.exe$/, "")),
  );
  const near = entries.find(({ name }) => name === nearest || name === `${nearest}.exe`);
  if (!near) return `The package holds ${listed(entries.map(({ path }) => path))}.`;
  if (product.type === "executable" && nearest === wanted) {
    if (platform.os === "windows" && near.name === wanted)
      return `There is ${near.path}, which needs $exeext in its name.`;
    if (near.type === "file" && !(near.mode & 0o100)) return `There is ${near.path}, but it is not executable.`;
  }
  return `Did you mean ${near.path}?${nearest === wanted ? " A product's `dirs` names other folders." : ""}`;
}

function nearLibraries(entries: Entry[], platform: ConcretePlatform, product: Product): string {
  const { os } = platform;
  const kind = hasSharedLibraries(platform) ? "shared" : "static";
  const isWanted = (name: string | undefined): boolean => name !== undefined && product.names.includes(name);
  const named = entries.find(({ name }) => isWanted(parseLibraryName(name, os)?.name));
  if (named) {
    return libraryFolders(platform, product).includes(named.folder)
      ? `There is ${named.path}, but it is not a ${kind} library for this platform.`
      : `There is ${named.path}. Install it into $libdir, or add "${named.folder}" to the product's dirs.`;
  }
  const misnamed = entries.find(({ name }) => SYSTEMS.some((other) => isWanted(parseLibraryName(name, other)?.name)));
  if (misnamed) {
    return `There is ${misnamed.path}, but its extension is wrong: libraries here end in ${EXTENSIONS[os]}. Use $dlext.`;
  }
  const libraries = [...new Set(entries.flatMap(({ name }) => parseLibraryName(name, os)?.name ?? []))];
  const wanted = product.names[0] ?? "";
  const stem = parseLibraryName(wanted, os)?.name ?? wanted;
  const nearest = libraries.find((name) => name.includes(stem)) ?? nearestSpelling(wanted, libraries);
  if (nearest) return `Did you mean ${nearest}?`;
  const archive = entries.find(({ name }) => isWanted(name.replace(/(\.dll)?\.a$/, "")));
  if (archive) return `There is only ${archive.path}. Have the build make a shared library.`;
  return libraries.length > 0
    ? `The package's libraries are ${listed(libraries)}.`
    : `The package has no ${kind} library.`;
}
