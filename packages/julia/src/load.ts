import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { asCrossbakeError, type Emit } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { normaliseRecipes, type Recipe } from "@crossbake/recipe";
import { displayUrl, fetchToFile, offlineError, type Store } from "@crossbake/store";
import type { JuliaBuild } from "./convert.ts";
import { Downloads } from "./downloads.ts";
import { asRecipeError, NeedsDownload, NoMethod, Unsupported } from "./errors.ts";
import { addressOf, askGit, parseAddress } from "./history/git.ts";
import { Snapshot } from "./history/snapshot.ts";
import { readJuliaBuilds } from "./read.ts";
import { treeRootOf } from "./tree.ts";

const SNAPSHOTS = "julia-tree";
const MOST_DOWNLOADS = 200;

/** By file, since one makes many recipes. */
const listings = new WeakMap<Store, Map<string, Promise<Recipe[]>>>();

/** Loads the recipes of a file, or of `FILE@COMMIT`. */
export async function loadJuliaRecipes(store: Store, path: string, emit: Emit = store.emit): Promise<Recipe[]> {
  const address = resolve(path);
  try {
    return await load(store, address, emit);
  } catch (error) {
    const commit = asCrossbakeError(error).cause instanceof NoMethod && lastChangeOf(address);
    const recipes = commit && (await load(store, addressOf(address, commit), emit).catch(() => undefined));
    if (!recipes) throw error;
    const message = `${address} no longer fits the files that it includes, so they are read as of ${commit.slice(0, 9)}, its last change.`;
    emit({ type: "warning", message });
    return recipes;
  }
}

/** A recipe, with the sources whose lists it downloads. */
export async function withListedSources(store: Store, recipe: Recipe): Promise<Recipe> {
  const listing = listings.get(store) ?? new Map<string, Promise<Recipe[]>>();
  const recipes = listing.get(recipe.file) ?? loadWithDownloads(store, recipe.file);
  listings.set(store, listing.set(recipe.file, recipes));
  const identity = ({ name, version, platforms }: Recipe): string => [name, version, platforms.map(triplet)].join();
  const whole = (await recipes).find((other) => identity(other) === identity(recipe));
  if (whole) return whole;
  throw asRecipeError(new Unsupported("builds that depend on a download"), recipe.file);
}

async function loadWithDownloads(store: Store, address: string): Promise<Recipe[]> {
  const fetched = new Map<string, string | Error>();
  for (;;) {
    try {
      return await load(store, address, () => {}, new Downloads(fetched));
    } catch (error) {
      const { cause } = asCrossbakeError(error);
      if (!(cause instanceof NeedsDownload) || fetched.size === MOST_DOWNLOADS) throw error;
      if (store.offline) throw offlineError(displayUrl(cause.url));
      fetched.set(cause.url, await textAt(store, cause.url).catch(asCrossbakeError));
    }
  }
}

export function warnOfIgnored(builds: readonly JuliaBuild[], file: string, emit: Emit): void {
  const ignored = [...new Set(builds.flatMap((build) => build.ignored))];
  if (ignored.length > 0)
    emit({ type: "warning", message: `${file}: Crossbake does not honour ${ignored.join(", ")}.` });
}

async function load(store: Store, address: string, emit: Emit, downloads?: Downloads): Promise<Recipe[]> {
  const { file, commit } = parseAddress(address);
  const folder = commit && (await store.obtain(SNAPSHOTS, commit, async () => {}));
  const snapshot = folder ? new Snapshot(treeRootOf(dirname(file)), commit, folder) : undefined;
  const builds = readJuliaBuilds(file, { snapshot, downloads });
  if (commit) await store.forgetSize(SNAPSHOTS, commit);
  const inputs = builds.map(({ input }) => input);
  const recipes = await normaliseRecipes(inputs.length === 1 ? inputs[0] : inputs, address);
  warnOfIgnored(builds, address, emit);
  // The lock of a past recipe has no place in today's tree.
  const moved = snapshot && { folder: dirname(snapshot.placeOf(file)) };
  return recipes.map((recipe, index) => ({ ...recipe, ...moved, julia: builds[index]?.origin }));
}

/** The commit that last changed a recipe's folder. Uncommitted work around it is its author's to mend. */
function lastChangeOf(file: string): string | undefined {
  const [folder, root] = [dirname(file), treeRootOf(dirname(file))];
  const ask = (...words: string[]): string | undefined => askGit(root, words)?.toString().trim();
  const isClean = ask("status", "--porcelain", "--untracked-files=no") === "";
  return isClean ? ask("--literal-pathspecs", "log", "-1", "--format=%H", "--", folder) : undefined;
}

function textAt(store: Store, url: string): Promise<string> {
  return store.withTemporaryFolder("list", async (folder) => {
    await fetchToFile(url, join(folder, "list"), () => {});
    return readFile(join(folder, "list"), "utf8");
  });
}
