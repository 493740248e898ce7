import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { asCrossbakeError } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { Unsupported } from "./errors.ts";
import { loadJuliaRecipes } from "./load.ts";

export interface TreeCheck {
  total: number;
  loaded: number;
  /** Of those: how many load only as of their last change, and how many download a list of sources for a build. */
  fromHistory: number;
  listingSources: number;
  /** The commonest first. */
  failures: { cause: string; count: number; recipes: { file: string; message: string }[] }[];
}

/** Loads every `build_tarballs.jl` below a folder, and builds nothing. */
export async function checkTree(store: Store, folder: string): Promise<TreeCheck> {
  const files = (await readdir(folder, { recursive: true }))
    .filter((path) => basename(path) === "build_tarballs.jl")
    .sort();
  const byCause = new Map<string, TreeCheck["failures"][number]["recipes"]>();
  const partly = { fromHistory: 0, listingSources: 0 };
  for (const file of files) {
    try {
      const recipes = await loadJuliaRecipes(store, join(folder, file), () => {});
      if (recipes.some(({ julia }) => julia?.commit)) partly.fromHistory++;
      if (recipes.some(({ julia }) => julia?.listsSources)) partly.listingSources++;
    } catch (thrown) {
      const { cause: inner, message, code } = asCrossbakeError(thrown);
      // A refused field is counted by its name, without the index or the value.
      const field =
        code === "invalid-recipe" && /: (?:\[\d+\]\.)?([a-z][\w.[\]]*)/.exec(message)?.[1]?.replace(/\[\d+\]/g, "");
      const cause = inner instanceof Unsupported ? inner.construct : field ? `an invalid recipe: ${field}` : code;
      byCause.set(cause, [...(byCause.get(cause) ?? []), { file, message }]);
    }
  }
  const failures = [...byCause].map(([cause, recipes]) => ({ cause, count: recipes.length, recipes }));
  const failed = failures.reduce((sum, { count }) => sum + count, 0);
  return {
    total: files.length,
    loaded: files.length - failed,
    ...partly,
    failures: failures.sort((left, right) => right.count - left.count),
  };
}
