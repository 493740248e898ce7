import { join } from "node:path";
import { triplet } from "@crossbake/platform";
import type { SandboxConfig } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import type { Job } from "../job.ts";
import { mountLockedPackages } from "../locked/index.ts";
import type { RunContext } from "../types.ts";
import { mountCcache } from "./ccache.ts";
import { DebugShell } from "./debug.ts";
import { type Planted, plant } from "./dependency-files.ts";
import { gatherMaterials, gatherSources, type Materials } from "./materials.ts";
import { type PlacedScript, placeScript } from "./script.ts";
import { openWorkspace, type Site, type Workspace } from "./workspace.ts";

export interface SetUp {
  materials: Materials;
  site: Site & { planted: Planted };
  script: PlacedScript;
  shell: DebugShell;
}

/** Fetches what a build needs, and lays it out for the script. */
export async function setUp(context: RunContext, job: Job, scratch: string): Promise<SetUp> {
  const { store, settings, shards } = context;
  const { spec, keptWorkspace, debug } = job;
  const { recipe } = spec;
  const { timeout, memory, processes } = settings;
  const manner = { verbose: Boolean(settings.verbose), concurrency: job.concurrency ?? 1 };
  const sources = await gatherSources(context, job);
  const place = { folder: join(scratch, "sandbox"), kept: keptWorkspace?.folder };
  // By then other processes are checking the shards, which leaves this one free.
  const layingOut = shards.executor().then(async () => {
    const opened = openWorkspace(spec, "build", place, manner);
    if (!keptWorkspace) await opened.laySources(sources);
    return opened;
  });
  const steps = [gatherMaterials(context, job, { sources, manner }, scratch), layingOut] as const;
  // Neither may still be writing when the other's failure has the folder removed.
  await Promise.allSettled(steps);
  const [materials, workspace] = await Promise.all(steps);
  const { dependencies, layers, executor, logs, emit } = materials;

  const shardIds = shards.identify(spec.script.shards);
  await keptWorkspace?.laySources(workspace, sources, [spec.toolchain, job.records, shardIds]);
  await plant(dependencies.host, workspace.onHost(PATHS.hostPrefix), emit);
  const planted = await plant(dependencies.target, workspace.prefix, emit);
  const placed = await placeScript(workspace, { text: recipe.script, file: recipe.scriptFile });
  mountLockedPackages(workspace, materials.locked);
  await mountCcache(workspace, { store, spec, shardIds, isForced: Boolean(settings.force) });

  // A debug shell is another sandbox, which has to find the script's files and its changes to the root.
  const onDisk = { ...workspace.config(layers.build), network: recipe.network, persist: debug !== undefined };
  const config = settings.inMemory && !debug ? inMemory(onDisk, workspace) : onDisk;
  const site = { workspace, executor, config, logs, planted };
  const shell = new DebugShell(debug, site, {
    announce: (error) => settings.beforeShell?.(`${recipe.name} ${triplet(spec.platform)}`, error),
    replant: () => plant(dependencies.target, workspace.prefix, emit),
  });
  return { materials, site, script: { ...placed, seconds: timeout, memory, processes }, shell };
}

function inMemory(config: SandboxConfig, workspace: Workspace): SandboxConfig {
  const { "/tmp": _, ...readWrite } = config.readWrite ?? {};
  const readOnly = { ...config.readOnly, [`${PATHS.meta}/sources`]: workspace.onHost(PATHS.sources) };
  return { ...config, readOnly, readWrite, inMemory: ["/tmp", PATHS.sources] };
}
