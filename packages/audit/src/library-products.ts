import { type ConcretePlatform, hasSharedLibraries, parseLibraryName, targetOf } from "@crossbake/platform";
import type { Product } from "@crossbake/recipe";
import { binaryOf, isSameMachine, machineFor } from "./machine.ts";
import type { Entry, Tree } from "./tree.ts";

type Fit = (wanted: string, file: string) => boolean;

export interface FoundLibrary {
  path: string;
  /** Other libraries that fit the same name as well. */
  rivals: string[];
}

export function libraryFolders(platform: ConcretePlatform, { dirs }: Product): string[] {
  if (platform.os === "windows") return [...dirs, "bin"];
  return [...dirs, ...(targetOf(platform).bits === 64 ? ["lib64"] : []), "lib"];
}

/** The shared library of the package that `path` leads to. WASI has none, so there it is a static one. */
export function ownLibrary(tree: Tree, platform: ConcretePlatform, path: string): Entry | undefined {
  const entry = tree.resolve(path);
  if (!entry || tree.own(entry.path) !== entry) return undefined;
  const [{ content }, machine] = [entry, machineFor(platform)];
  if (!hasSharedLibraries(platform)) {
    return content.type === "archive" && content.machines.some((one) => isSameMachine(one, machine))
      ? entry
      : undefined;
  }
  const kind = binaryOf(entry, machine)?.image.kind;
  return kind === "library" || kind === "module" ? entry : undefined;
}

/** The first library that answers to one of a product's names. */
export function findLibrary(tree: Tree, platform: ConcretePlatform, product: Product): FoundLibrary | undefined {
  const { os } = platform;
  const stem = (name: string): string => (os === "windows" ? name.toLowerCase().replace(/^lib/, "") : name);
  // In libpcre2-8.dll, what looks like a version belongs to the name.
  const plainly: Fit = (wanted, file) =>
    [file, file.replace(/\.dll$/, ""), parseLibraryName(file, os)?.name].includes(wanted);
  const named = tree.entries.filter(({ name }) => parseLibraryName(name, os));
  const candidates = libraryFolders(platform, product).flatMap((folder) => {
    const real = tree.resolve(folder)?.path;
    return named
      .filter((entry) => entry.folder === real)
      .map((entry) => ({ entry, isChosen: product.dirs.includes(folder) }));
  });
  for (const fits of [plainly, withVersion]) {
    const namesOf = ({ name }: Entry): string[] => product.names.filter((wanted) => fits(stem(wanted), stem(name)));
    const [first, ...others] = candidates.flatMap(({ entry, isChosen }) => {
      const file = namesOf(entry).length > 0 && ownLibrary(tree, platform, entry.path);
      return file ? { entry, file, isChosen } : [];
    });
    if (!first) continue;
    const rivals = others
      .filter(({ entry }) => !first.isChosen || entry.folder === first.entry.folder)
      .filter(
        ({ entry, file }) =>
          namesOf(entry).some((name) => namesOf(first.entry).includes(name)) && !file.equals(first.file),
      );
    return { path: first.entry.path, rivals: [...new Set(rivals.map(({ file }) => file.path))] };
  }
  return undefined;
}

/** In libshape-2.48.1.dylib, nothing shows where the name ends and the version starts. */
function withVersion(wanted: string, file: string): boolean {
  const rest = file.startsWith(wanted) ? file.slice(wanted.length) : "";
  return /\d$/.test(wanted) && /^(\.\d+)*\.(so|dylib|dll)(\.\d+)*$/.test(rest);
}
