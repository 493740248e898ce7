import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, sha256OfValue } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { valid } from "semver";
import type { JuliaBuild } from "../convert.ts";
import { readJuliaBuilds } from "../read.ts";
import { RECIPE } from "../tree.ts";
import { addressOf, askGit } from "./git.ts";
import { Snapshot } from "./snapshot.ts";

/** Rises when the same history would give another list. */
const FORMAT = 1;

export interface PastVersion {
  version: string;
  /** `FILE@COMMIT`, which loads like a recipe's path. */
  address: string;
}

interface Change {
  /** A recipe's file, within the tree. */
  path: string;
  commit: string;
}

/** Every version of a package that the tree's git history has a recipe for, each at its last change. */
export async function pastVersions(store: Store, root: string, name: string): Promise<PastVersion[]> {
  const head = askGit(root, ["rev-parse", "HEAD", "--is-shallow-repository"])?.toString();
  const bare = name.replace(/_jll$/i, "").toLowerCase();
  if (!head || !/^[\w+.-]+$/.test(bare)) return [];
  const entry = await store.obtain("julia-versions", sha256OfValue([FORMAT, head, bare]), async (staging) => {
    const found = new Map<string, Change & { version: string }>();
    for (const change of changesOf(root, bare)) {
      for (const { version, dependencies = [] } of await recipesAt(store, root, change, bare)) {
        // One that needs itself may start from an earlier recipe of the same version.
        const key = `${version} ${dependencies.some((other) => other.name.toLowerCase() === `${bare}_jll`)}`;
        if (!found.has(key)) found.set(key, { version, ...change });
      }
    }
    await writeFile(join(staging, "versions.json"), JSON.stringify([...found.values()]));
  });
  const listed: (Change & { version: string })[] = JSON.parse(await readFile(join(entry, "versions.json"), "utf8"));
  return listed.map(({ version, path, commit }) => ({ version, address: addressOf(join(root, path), commit) }));
}

/** The commits that touch a folder named after the package, the newest first. */
function changesOf(root: string, bare: string): Change[] {
  const letter = bare.charAt(0).toUpperCase();
  const places = ["", `${letter}/`, `${letter}/*/`].flatMap((above) => [`${above}${bare}`, `${above}${bare}@*`]);
  const words = ["log", "--format=%x01%H", "--name-only", "--no-renames", "--diff-filter=d", "-z", "HEAD", "--"];
  const log = askGit(root, [...words, ...places.map((place) => `:(icase,glob)${place}/**`)])?.toString() ?? "";
  return log.split("\x01").flatMap((block) => {
    const [commit = "", ...paths] = block.split(/\0\n?/).filter(Boolean);
    const recipes = paths.map((path) => {
      const folders = path.split("/").slice(0, -1);
      const last = folders.findLastIndex((folder, depth) => depth < 3 && folder.toLowerCase().split("@")[0] === bare);
      return path.endsWith(`/${RECIPE}`) ? path : [...folders.slice(0, last + 1), RECIPE].join("/");
    });
    return [...new Set(recipes)].map((path) => ({ path, commit }));
  });
}

function recipesAt(store: Store, root: string, { path, commit }: Change, bare: string): Promise<JuliaBuild["input"][]> {
  return store.withTemporaryFolder("past", async (folder) => {
    try {
      return readJuliaBuilds(join(root, path), { snapshot: new Snapshot(root, commit, folder) })
        .map(({ input }) => input)
        .filter(({ name, version }) => name.toLowerCase() === bare && valid(version));
    } catch (error) {
      // The oldest recipes are written for a BinaryBuilder that is long gone.
      if (error instanceof CrossbakeError) return [];
      throw error;
    }
  });
}
