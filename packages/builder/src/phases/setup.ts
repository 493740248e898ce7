import { posix } from "node:path";
import { type FetchedSource, fetchSources, unpackSources } from "@crossbake/sources";
import { PATHS, type World } from "@crossbake/toolchain";
import type { Job } from "./job.ts";
import { processCount, Workspace } from "./workspace.ts";

export function openWorkspace(
  { context, spec, concurrency = 1 }: Pick<Job, "context" | "spec" | "concurrency">,
  folder: string,
  purpose: World["purpose"],
  layers: readonly string[],
  keptWorkspace?: string,
): Workspace {
  const { recipe, toolchain, sdk, script } = spec;
  const world: World = {
    toolchain,
    name: recipe.name,
    purpose,
    emulated: purpose === "test" || script.emulated,
    macosSdk: sdk !== undefined,
    verbose: Boolean(context.settings.verbose),
    nproc: processCount(concurrency),
  };
  const workspace = new Workspace(folder, world, layers, keptWorkspace);
  if (sdk) workspace.readOnly[PATHS.macosSdk] = sdk.folder;
  return workspace;
}

/** Downloads and verifies a recipe's sources, once for all its platforms. */
export function fetchedSources({ context, spec: { recipe }, sources }: Job): Promise<FetchedSource[]> {
  return context.once(recipe, "sources", () => fetchSources(context.store, recipe, sources));
}

export async function laySources(job: Job, workspace: Workspace): Promise<void> {
  for (const { hostPath, target } of await unpackSources(await fetchedSources(job), workspace.onHost(PATHS.sources))) {
    workspace.readOnly[posix.join(PATHS.sources, target)] = hostPath;
  }
}
