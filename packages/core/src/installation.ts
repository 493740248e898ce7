import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let root: string | undefined;

/** A path within the installed `crossbake` package, whether this code runs bundled or from its sources. */
export function shippedPath(...parts: string[]): string {
  root ??= findRoot(dirname(fileURLToPath(import.meta.url)));
  return join(root, ...parts);
}

function findRoot(folder: string): string {
  if (existsSync(join(folder, "bin", "crossbake.js"))) return folder;
  if (dirname(folder) === folder) throw new Error("The crossbake package is incomplete: bin/crossbake.js is missing.");
  return findRoot(dirname(folder));
}
