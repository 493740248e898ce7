import { join } from "node:path";
import { expectDeflating } from "@crossbake/artifact";
import { triplet } from "@crossbake/platform";
import type { SandboxConfig } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import type { Job } from "../job.ts";
import { mountLockedPackages } from "../locked/index.ts";
import type { RunContext } from "../types.ts";
import { mountCcache } from "./ccache.ts";
import { DebugShell } from "./debug.ts";
import { type Planted, plant } from "./dependency-files.ts";
import { gatherMaterials, type Materials } from "./materials.ts";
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
  const materials = await gatherMaterials(context, job, scratch);
  const { sources, dependencies, layers, executor, logs, manner, emit } = materials;
  expectDeflating();

  const place = { folder: join(scratch, "sandbox"), layers: layers.build, kept: keptWorkspace?.folder };
  const workspace = openWorkspace(spec, "build", place, manner);
  const shardIds = shards.identify(spec.script.shards);
  if (keptWorkspace) await keptWorkspace.laySources(workspace, sources, [spec.toolchain, job.records, shardIds]);
  else await workspace.laySources(sources);
  await plant(dependencies.host, workspace.onHost(PATHS.hostPrefix), emit);
  const planted = await plant(dependencies.target, workspace.prefix, emit);
  const placed = await placeScript(workspace, { text: recipe.script, file: recipe.scriptFile });
  mountLockedPackages(workspace, materials.locked);
  await mountCcache(workspace, { store, spec, shardIds, isForced: Boolean(settings.force) });

  // A debug shell is another sandbox, which has to find the script's files and its changes to the root.
  const onDisk = { ...workspace.config(), network: recipe.network, persist: debug !== undefined };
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
