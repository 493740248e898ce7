import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { cp } from "node:fs/promises";
import { basename, join } from "node:path";
import { CrossbakeError, reportTask, sha256OfValue, shippedPath } from "@crossbake/core";
import { listEntries, removeIdle, type Store } from "@crossbake/store";
import { findAbove } from "./mounts.ts";

const KIND = "installation";
/** Only the host reads recipes and declarations. */
const NOT_FOR_THE_GUEST = /^(esbuild|@types\/.*)$/;
const UNUSED_FILE = /^node_modules$|\.(map|d\.[cm]?ts)$/;

interface PackageJson {
  version: string;
  files?: string[];
  dependencies?: Record<string, string>;
}

/**
 * A copy of this Crossbake with its dependencies, in the store. An engine's virtual machine sees the home folder, and
 * seldom the place of a global install.
 */
export async function obtainInstallation(store: Store): Promise<string> {
  const [own, modules] = [ownFiles(), dependenciesOf(shippedPath())];
  const key = sha256OfValue([
    own.map((path) => [path, statSync(shippedPath(path)).mtimeMs, statSync(shippedPath(path)).size]),
    [...modules].map(([place, folder]) => [place, packageIn(folder).version]),
  ]).slice(0, 24);
  return store.obtain(KIND, key, (staging) =>
    reportTask(store.emit, "Copying Crossbake for the Linux side", async () => {
      const earlier = (await listEntries(store)).filter(({ kind }) => kind === KIND);
      await removeIdle(store, earlier);
      for (const path of own) await cp(shippedPath(path), join(staging, path), { dereference: true });
      for (const [place, folder] of modules) {
        const filter = (path: string): boolean => path === folder || !UNUSED_FILE.test(basename(path));
        await cp(folder, join(staging, place), { recursive: true, dereference: true, filter });
      }
    }),
  );
}

/** What `npm pack` would take, relative to the package. */
function ownFiles(): string[] {
  const expand = (path: string, [part, ...rest]: string[]): string[] => {
    const status = statSync(shippedPath(path), { throwIfNoEntry: false });
    if (!status?.isDirectory()) return status && part === undefined && !UNUSED_FILE.test(path) ? [path] : [];
    const names = part === undefined || part.startsWith("*") ? readdirSync(shippedPath(path)).sort() : [part];
    return names.filter((name) => name !== "node_modules").flatMap((name) => expand(join(path, name), rest));
  };
  const { files = [] } = packageIn(shippedPath());
  return ["package.json", ...files.flatMap((pattern) => expand("", pattern.split("/")))];
}

/** Each dependency's folder, by its place in a tree without links: at the top, or else below the one that needs it. */
function dependenciesOf(root: string): Map<string, string> {
  const placed = new Map([["", root]]);
  for (const [place, folder] of placed) {
    for (const name of Object.keys(packageIn(folder).dependencies ?? {})) {
      if (NOT_FOR_THE_GUEST.test(name)) continue;
      const top = join("node_modules", name);
      const found = findAbove(folder, top);
      if (found === undefined) throw incomplete(name);
      const nearest = placed.get(nearestPlace(placed, place, top));
      if (nearest !== realpathSync(found)) placed.set(nearest ? join(place, top) : top, realpathSync(found));
    }
  }
  placed.delete("");
  return placed;
}

/** Where Node would find `top` from `place`. */
function nearestPlace(placed: Map<string, string>, place: string, top: string): string {
  if (placed.has(join(place, top)) || place === "" || place === ".") return join(place, top);
  return nearestPlace(placed, join(place, ".."), top);
}

function packageIn(folder: string): PackageJson {
  if (!existsSync(join(folder, "package.json"))) throw incomplete(basename(folder));
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

function incomplete(name: string): CrossbakeError {
  return new CrossbakeError("incomplete-install", `Crossbake's dependency ${name} is in no node_modules folder.`, {
    hint: "Install Crossbake again. With Yarn, set nodeLinker to node-modules.",
    kind: "host",
  });
}
