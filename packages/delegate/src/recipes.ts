import { dirname, isAbsolute } from "node:path";
import { planBuilds, readRecipeFile, readRecipesThrough, wantedBuilds, withContext } from "@crossbake/builder";
import { asCrossbakeError, type CrossbakeError, shippedPath } from "@crossbake/core";
import type { Recipe } from "@crossbake/recipe";
import { openStore, type Store } from "@crossbake/store";
import { type Access, isWithin } from "./mounts.ts";
import { repositoryAround } from "./repository.ts";

/** What reading each recipe file gave, by its path. */
export type Readings = Record<string, Recipe[] | Pick<CrossbakeError, "code" | "message" | "hint" | "kind">>;

/** The fields of a recipe, at any depth, that may hold a path of the host. */
const PATH_FIELDS = ["file", "folder", "scriptFile", "testFile", "path", "url", "mirrors", "treeRoot"];

export interface Request {
  file: string;
  /** For a recipe that was given as a value, and that `file` only stands for. */
  recipes?: Recipe[];
  triplets: readonly string[];
  cwd: string;
}

/**
 * Reads a recipe and all that planning it reads. A recipe is a program that may use the host's modules, files and
 * variables, so the Linux side gets only the results. It needs access to the files and folders that those name.
 */
export async function readOnHost(store: Store, request: Request): Promise<Access & { readings: Readings }> {
  const { file, triplets, cwd } = request;
  const recipes = request.recipes ?? (await readRecipeFile(store, file));
  const wanted = wantedBuilds(recipes, triplets);
  const readings: Readings = { [file]: recipes };
  // The Linux side plans again, and shows the warnings and errors of that.
  const quiet = await openStore({ home: store.home, offline: store.offline, emit: () => {} });
  readRecipesThrough(quiet, async (path) => {
    try {
      readings[path] = await readRecipeFile(store, path);
      return readings[path];
    } catch (thrown) {
      const { code, message, hint, kind } = asCrossbakeError(thrown);
      readings[path] = { code, message, hint, kind };
      throw thrown;
    }
  });
  await withContext(quiet, { out: cwd, cwd, jobs: 1 }, (context) => planBuilds(context, wanted, recipes))
    .catch(() => {})
    .finally(() => quiet.close());
  const all = Object.values(readings).flatMap((reading) => (Array.isArray(reading) ? reading : []));
  const reads = [...Object.keys(readings), ...(await Promise.all(all.map(pathsOf))).flat()];
  // Locks are written beside recipes.
  const writes = all.map(({ folder }) => folder).filter((folder) => !isWithin(folder, shippedPath("recipes")));
  return { readings, reads, writes };
}

async function pathsOf(recipe: Recipe): Promise<string[]> {
  const paths: string[] = [];
  // A manifest's tarballs lie beside it.
  withPaths(recipe, (path) => {
    paths.push(path.endsWith(".json") ? dirname(path) : path);
    return path;
  });
  for (const source of recipe.sources) {
    if (source.type === "git" && isAbsolute(source.url)) paths.push(...(await repositoryAround(source.url)));
    if (source.type === "directory" && source.ignore === "git") paths.push(...(await repositoryAround(source.path)));
  }
  return paths;
}

/** A copy with each of the host's paths replaced. */
export function withPaths<T>(value: T, replace: (path: string) => string): T {
  const visit = (item: unknown): unknown => {
    if (Array.isArray(item)) return item.map(visit);
    // Windows takes /usr for absolute too, which is then a path within a package.
    const isPath = typeof item === "string" && isAbsolute(item) && !(process.platform === "win32" && item[0] === "/");
    return isPath ? replace(item) : item;
  };
  return JSON.parse(JSON.stringify(value, (key, item) => (PATH_FIELDS.includes(key) ? visit(item) : item)));
}
