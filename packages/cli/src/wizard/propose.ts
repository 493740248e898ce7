import type { Tree } from "@crossbake/audit";
import { releasesWantedIn } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";
import { proposeAddon } from "./addon.ts";
import { proposeCargo } from "./cargo.ts";
import { propose } from "./detect.ts";
import { proposeGo } from "./go.ts";
import { type Origin, Project, type Proposal } from "./project.ts";

/** A C library with one of these often keeps bindings for other languages beside it. */
const C_BUILD_FILES = ["meson.build", "CMakeLists.txt", "configure", "configure.ac"];

/** What a recipe for the unpacked source should say, in whichever language that is. */
export async function proposeRecipe(store: Store, tree: Tree, origin: Origin): Promise<Proposal> {
  const [project, plain] = [new Project(tree), propose(tree, origin.origin)];
  const isC = C_BUILD_FILES.some((file) => project.has(file));
  const addon = isC && !project.has("package.json") ? undefined : await proposeAddon(store, project, origin);
  if (addon || isC) return { ...plain, ...addon };
  const wanted = origin.isFolder ? {} : await releasesWantedIn(project.folder);
  const cargo = await proposeCargo(project, origin);
  if (cargo) return { ...plain, ...cargo, rustVersion: wanted.rustVersion };
  const go = await proposeGo(project, origin);
  return go ? { ...plain, ...go, goVersion: wanted.goVersion } : plain;
}
