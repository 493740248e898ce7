import type { Recipe } from "@crossbake/recipe";
import type { FetchedSource } from "@crossbake/sources";
import { PATHS } from "@crossbake/toolchain";
import type { Workspace } from "../phases/workspace.ts";
import type { RunContext } from "../types.ts";
import type { LockedPackages } from "./fetch.ts";

export type { LockedPackages };

/** What the recipe's `lockFiles` name, fetched once for all its platforms by the compilers in `layers`. */
export async function lockedPackagesOf(
  { store, shards, once }: RunContext,
  recipe: Recipe,
  sources: readonly FetchedSource[],
  layers: readonly string[],
): Promise<LockedPackages | undefined> {
  if (!recipe.lockFiles?.length) return undefined;
  const { fetchLockedPackages } = await import("./fetch.ts");
  const root = { layers, executor: await shards.executor() };
  return once(recipe, "locked packages", () => fetchLockedPackages(store, recipe, sources, root));
}

/** The wrapper of cargo and the end of a build look for these mounts. */
export function mountLockedPackages(workspace: Workspace, locked: LockedPackages | undefined): void {
  for (const [name, folder] of Object.entries(locked?.folders ?? {}))
    workspace.readOnly[`${PATHS.locked}/${name}`] = folder;
  if (locked?.folders.go) Object.assign(workspace.env, { GOPROXY: `file://${PATHS.locked}/go/proxy`, GOSUMDB: "off" });
}
