import { delimiter, join, relative, resolve, sep } from "node:path";
import { ON_WINDOWS } from "@crossbake/archive";
import { packageKey } from "@crossbake/artifact";
import { readReceipts } from "./receipts.ts";
import { typeAt } from "./transaction.ts";

/** Whether the package has a receipt in the prefix, and every file that it lists is there. */
export async function isInstalled(name: string, prefix: string): Promise<boolean> {
  const receipt = (await readReceipts(prefix)).get(packageKey(name));
  return receipt !== undefined && Object.keys(receipt.files).every((path) => typeAt(prefix, path) === "file");
}

/** The packages that installed a file, given by its absolute path or relative to the prefix. Only identical files have several. */
export async function ownersOf(file: string, prefix: string): Promise<string[]> {
  const path = relative(prefix, resolve(prefix, file)).replaceAll(sep, "/");
  return [...(await readReceipts(prefix)).values()]
    .filter(({ files }) => Object.hasOwn(files, path))
    .map(({ name }) => name);
}

/** The absolute path of an installed package's product. */
export async function productPath(name: string, variable: string, prefix: string): Promise<string | undefined> {
  const { products = {} } = (await readReceipts(prefix)).get(packageKey(name)) ?? {};
  return Object.hasOwn(products, variable) ? resolve(prefix, products[variable] ?? "") : undefined;
}

/** `base` with the prefix's programs on `PATH` and its `.pc` files on `PKG_CONFIG_PATH`. Libraries are found by rpath, and on Windows by `PATH`. */
export function environmentFor(prefix: string, base: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  // Windows spells it Path, and a second variable that differs only in case would hide the first.
  const path = (ON_WINDOWS && Object.keys(base).find((name) => name.toUpperCase() === "PATH")) || "PATH";
  const before = (name: string, ...folders: string[]): string =>
    [...folders.map((folder) => join(resolve(prefix), folder)), base[name]].filter(Boolean).join(delimiter);
  return {
    ...base,
    [path]: before(path, "bin"),
    PKG_CONFIG_PATH: before("PKG_CONFIG_PATH", "lib/pkgconfig", "share/pkgconfig"),
  };
}
