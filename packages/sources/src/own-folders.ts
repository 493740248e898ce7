import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { bytesOf, type RawPath, rawPathOf } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import type { DirectorySource } from "@crossbake/recipe";

/** Where Crossbake itself writes. Neither is ever part of a source. */
export interface OwnFolders {
  /** The store. */
  home?: string;
  out?: string;
}

/** What a build writes into the output folder, whole or on its way there. */
const OUTPUT_NAME = /^(SHA256SUMS|\.crossbake\.lock[^/]*|\.[^/]*\.partial|[^/]+\.v\d+\.\d+\.\d+[^/]*\.(tar\.gz|json))$/;

/** Tells Crossbake's own files from a directory source's. Gives nothing where the source can hold none. */
export function ownFilesIn(source: DirectorySource, own: OwnFolders): ((path: RawPath) => boolean) | undefined {
  const root = realPlace(rawPathOf(source.path));
  // A delegate's Linux side has its store in a volume, but may be shown the host's.
  const [home, out] = [process.env.CROSSBAKE_DELEGATE_HOME ?? own.home, own.out].map((folder) =>
    folder ? realPlace(rawPathOf(folder)) : undefined,
  );
  if (home === root) {
    throw new CrossbakeError("bad-source", `The directory source ${source.path} is the store.`, {
      hint: "Point CROSSBAKE_HOME at a folder of its own.",
      kind: "usage",
    });
  }
  const folders = [home, out].filter(
    (folder): folder is RawPath => folder !== undefined && (source.followSymlinks || isBelow(folder, root)),
  );
  if (folders.length === 0 && out !== root) return undefined;

  // The first build makes `build/` for the sake of `build/products`, which must not change the second one's key.
  const isOwn = (place: RawPath): boolean =>
    folders.includes(place) ||
    (folders.some((folder) => isBelow(folder, place)) &&
      statSync(bytesOf(place)).isDirectory() &&
      readdirSync(bytesOf(place), "latin1").every((name) => isOwn(join(place, name))));
  return (path) =>
    (out === root && OUTPUT_NAME.test(path)) ||
    isOwn(source.followSymlinks ? realPlace(join(root, path)) : join(root, path));
}

function isBelow(path: RawPath, folder: RawPath): boolean {
  return path.startsWith(join(folder, "/"));
}

/** Like `realpath`, but the path's end need not exist yet. */
function realPlace(path: RawPath): RawPath {
  if (existsSync(bytesOf(path))) return realpathSync.native(bytesOf(path), "latin1");
  return join(realPlace(dirname(path)), basename(path));
}
