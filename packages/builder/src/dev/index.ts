import { lstat, mkdir, readdir, readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { removeTree, sha256OfValue, unlessMissing, writeFileAtomically } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { Recipe } from "@crossbake/recipe";
import type { FetchedSource } from "@crossbake/sources";
import type { Store } from "@crossbake/store";
import { PATHS } from "@crossbake/toolchain";
import type { KeptWorkspace, Workspace } from "../phases/workspace.ts";
import type { Wanted } from "../plan/graph.ts";
import { planBuilds } from "../plan/planner.ts";
import { runPlan } from "../schedule.ts";
import type { BuildResult, RunContext } from "../types.ts";
import { placeOf, sourceFolder } from "./source.ts";
import { compiledFilesIn, syncSources } from "./sync.ts";

const KIND = "dev";
const FORMAT_VERSION = 1;

/** What the last run left in a kept workspace. */
interface State {
  formatVersion: number;
  /** Stands for what make cannot see change: the toolchain, the dependencies and compiled code among the sources. */
  surroundings: string;
  files: string[];
}

/** Builds with `source` in place of the recipe's first source, in a workspace that is kept for the next time. */
export async function buildIncrementally(
  context: RunContext,
  { recipe: written, platform }: Wanted,
  { source, clean }: { source?: string; clean?: boolean },
): Promise<BuildResult[]> {
  const { store } = context;
  const recipe = source === undefined ? written : await withSource(context, written, source);
  const key = sha256OfValue([recipe.file, recipe.name, triplet(platform)]).slice(0, 32);
  return store.withLock(`the build folder of ${recipe.name} ${key}`, async () => {
    if (clean) await store.remove(KIND, key);
    const entry = await store.obtain(KIND, key, async () => {});
    const folder = join(entry, "workspace");
    await keepOnlySources(folder);
    const laySources: KeptWorkspace["laySources"] = (workspace, sources, surroundings) =>
      update(store, workspace, sources, sha256OfValue(surroundings), join(entry, "dev.json"));
    const plan = await planBuilds(context, [{ recipe, platform }], [recipe]);
    return runPlan(context, plan, { keptWorkspace: { folder, laySources } }).finally(() => store.forgetSize(KIND, key));
  });
}

async function withSource({ store, settings }: RunContext, recipe: Recipe, given: string): Promise<Recipe> {
  const [first, ...others] = recipe.sources;
  const path = await sourceFolder(store, recipe, given, settings.cwd);
  const target = await placeOf(store, first, recipe.name);
  const ignore = first?.type === "directory" ? first.ignore : undefined;
  return {
    ...recipe,
    sources: [{ type: "directory", path, target, ignore, followSymlinks: false, readOnly: false }, ...others],
  };
}

/** The last script could have left a link in any place that the host is about to write to. */
async function keepOnlySources(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) {
    const isSources = name === posix.basename(PATHS.sources) && (await lstat(join(folder, name))).isDirectory();
    if (!isSources) await removeTree(join(folder, name));
  }
}

async function update(
  store: Store,
  workspace: Workspace,
  sources: readonly FetchedSource[],
  outside: string,
  stateFile: string,
): Promise<void> {
  const srcdir = workspace.onHost(PATHS.sources);
  const text = await unlessMissing(readFile(stateFile, "utf8"));
  const state: State | undefined = text === undefined ? undefined : JSON.parse(text);
  await store.withTemporaryFolder("sources", async (fresh) => {
    await workspace.laySources(sources, fresh);
    const surroundings = sha256OfValue([outside, await compiledFilesIn(fresh)]);
    const isUsable = state?.formatVersion === FORMAT_VERSION && state.surroundings === surroundings;
    if (!isUsable) for (const name of await readdir(srcdir)) await removeTree(join(srcdir, name));
    const files = await syncSources(fresh, srcdir, isUsable ? state.files : []);
    await writeFileAtomically(stateFile, JSON.stringify({ formatVersion: FORMAT_VERSION, surroundings, files }));
  });
  workspace.env.CROSSBAKE_DEV = "true";
}
