import { constants, existsSync } from "node:fs";
import { copyFile, mkdir } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { type Published, publishedArtifact, unpackBuild, withRuntimeDependencies } from "@crossbake/artifact";
import { Tree } from "@crossbake/audit";
import type { Platform } from "@crossbake/platform";
import type { Store } from "@crossbake/store";

type Entry = Tree["entries"][number];

/** A build, and the machines that it was chosen for. */
export interface Chosen {
  build: Published;
  platform: Platform;
}

export interface WrittenPrefix {
  /** Paths in the prefix, by variable. */
  products: Record<string, string>;
  /** The build, and then its dependencies. */
  builds: Published[];
}

/**
 * Writes a build and its run-time dependencies as one prefix with no links, which npm, pip and Windows would drop.
 * In one prefix every rpath holds, wherever the package is put.
 */
export function writePrefix(
  store: Store,
  { build, platform }: Chosen,
  prefix: string,
  { everyName = false }: { everyName?: boolean } = {},
): Promise<WrittenPrefix> {
  return store.withTemporaryFolder("prefix", async (scratch) => {
    const folders: string[] = [];
    const builds = await withRuntimeDependencies(store, build, { platform });
    for (const { location, record } of builds) {
      const folder = join(scratch, `${folders.length}`);
      await mkdir(folder);
      await unpackBuild(publishedArtifact(store, location, record), folder);
      folders.push(folder);
    }
    const [first = "", ...others] = folders;
    const merged = new Tree(first, others);
    const entries = folders.flatMap((folder) => new Tree(folder).entries);
    const products = Object.entries(build.record.products).map(
      ([variable, { path }]) => [variable, homeOf(merged, path)] as const,
    );
    const needed = new Set(entries.flatMap(neededBy).map((name) => posix.basename(name)));
    const place = async (path: string, depth: number): Promise<void> => {
      const real = merged.resolve(path);
      if (real?.type === "file" && !existsSync(join(prefix, path))) {
        // A library has several names and would become as many copies. Those stay that something asks for.
        const isAskedFor = !libraryNameOf(real) || homeOf(merged, path) === path || needed.has(posix.basename(path));
        if (!isAskedFor && !everyName) return;
        await mkdir(dirname(join(prefix, path)), { recursive: true });
        await copyFile(real.onDisk, join(prefix, path), constants.COPYFILE_EXCL);
      } else if (
        real?.type === "directory" &&
        real.path !== path &&
        !`${path}/`.startsWith(`${real.path}/`) &&
        depth < 4
      ) {
        for (const { name } of entries.filter(({ folder }) => folder === real.path))
          await place(`${path}/${name}`, depth + 1);
        for (const { path: inner } of entries.filter(({ folder }) => folder.startsWith(`${real.path}/`))) {
          await place(path + inner.slice(real.path.length), depth + 1);
        }
      }
    };
    await mkdir(prefix, { recursive: true });
    for (const { path } of entries) await place(path, 0);
    return { products: Object.fromEntries(products), builds };
  });
}

/** The path by which a file should be used once links are copies: for a library, the name that the loader knows. */
function homeOf(tree: Tree, path: string): string {
  const real = tree.resolve(path);
  if (!real) return path;
  const name = libraryNameOf(real);
  const byName = name && posix.join(real.folder, name);
  if (byName) return tree.resolve(byName) === real ? byName : real.path;
  // A copy in another folder would have the wrong rpath.
  return real.folder === posix.dirname(path) ? path : real.path;
}

function libraryNameOf({ content }: Entry): string | undefined {
  const name = content.type === "binary" ? content.images[0]?.libraryName : undefined;
  return name && posix.basename(name);
}

function neededBy({ content }: Entry): string[] {
  return content.type === "binary" ? content.images.flatMap(({ needed }) => needed.map(({ name }) => name)) : [];
}
