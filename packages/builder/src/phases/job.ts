import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  expectDeflating,
  type ManifestBuild,
  type ManifestDependency,
  packLogs,
  partTarballName,
} from "@crossbake/artifact";
import { OTHER_CHECKS, Waivers } from "@crossbake/audit";
import { asCrossbakeError, type BuildPhase } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { SandboxConfig } from "@crossbake/sandbox";
import type { SourceIdentity } from "@crossbake/sources";
import { PATHS } from "@crossbake/toolchain";
import type { StoredBuild } from "../cache.ts";
import type { Dependencies } from "../dependencies.ts";
import { type BuildSpec, shardsOf } from "../spec.ts";
import type { DebugMode, Progress, RunContext } from "../types.ts";
import { type Audited, auditPrefix, record } from "./audit.ts";
import { mountCcache } from "./ccache.ts";
import { openDebugShell } from "./debug.ts";
import { plant, unpackAll, uproot } from "./dependency-files.ts";
import { packParts, splitDebugSymbols } from "./parts.ts";
import { deadline, placeScript, runScript } from "./script.ts";
import { fetchedSources, laySources, openWorkspace } from "./setup.ts";
import { tryTarball } from "./trial.ts";
import type { Workspace } from "./workspace.ts";

/** One build that has to run. */
export interface Job {
  context: RunContext;
  spec: BuildSpec;
  /** As they were when the cache key was made. */
  sources: readonly SourceIdentity[];
  dependencies: Dependencies;
  records: readonly ManifestDependency[];
  progress: Progress;
  debug?: DebugMode;
  /** How many builds share the machine with this one, itself included. */
  concurrency?: number;
  /** A /workspace that outlives the build, and the way to bring its sources up to date. */
  keptWorkspace?: { folder: string; laySources(job: Job, workspace: Workspace): Promise<void> };
}

/** Sources and dependencies in; script, audit, packaging and test; tarballs out, in a temporary folder. */
export function runJob(job: Job): Promise<StoredBuild> {
  const { context, spec, progress } = job;
  const { store, shards } = context;
  const { recipe, toolchain } = spec;
  const name = triplet(spec.platform);
  return store.withTemporaryFolder("build", async (scratch) => {
    const logs = { [recipe.name]: join(scratch, "build.log"), test: join(scratch, "test.log") };
    const waivers = new Waivers(spec.waivers);
    const { workspace, mounted } = await phase(job, "setup", async () => {
      // A mistyped address should not wait for minutes of bootstrapping to show.
      await fetchedSources(job);
      const [mounted] = await Promise.all([shards.mount(shardsOf(spec)), shards.executor()]);
      expectDeflating();
      const layers = mounted.layers.slice(0, spec.script.shards.length);
      return {
        mounted,
        workspace: openWorkspace(job, join(scratch, "sandbox"), "build", layers, job.keptWorkspace?.folder),
      };
    });
    const audited = await fillPrefix(job, workspace, waivers, join(scratch, "build.log"));

    const folder = await store.temporaryFolder("tarballs");
    const { products, runtimes } = audited;
    const packed = await phase(job, "package", () => packParts(job, workspace, audited, folder));
    if (spec.testSkipped) Object.assign(progress, { test: "skipped", testReason: spec.testSkipped });
    const tarballs = [packed, packed.parts?.dev ?? []].flat().map(({ tarball }) => join(folder, tarball));
    const trial = { tarballs, layers: mounted.layers, products, waivers, logFile: logs.test };
    if (spec.trial) await phase(job, "test", () => tryTarball(job, trial));
    if (!spec.skipAudit) record(job, waivers.unused(spec.trial?.loads ? [] : [OTHER_CHECKS.load.name]));

    const logTarball = partTarballName(recipe, "logs", name);
    const written = Object.fromEntries(
      Object.entries(logs)
        .filter(([, file]) => existsSync(file))
        .map(([key, file]) => [`${key}.log`, file]),
    );
    const { sha256, size } = await packLogs(recipe.name, written, join(folder, logTarball));
    const { compiler, version, fullTarget, floor, goVersion, rustVersion } = toolchain;
    const build: ManifestBuild = {
      ...packed,
      logs: { tarball: logTarball, sha256, size },
      sources: [],
      products: productRecords(products),
      findings: progress.findings,
      dependencies: job.records,
      toolchain:
        recipe.compilers.length > 0 ? { compiler, version, fullTarget, floor, goVersion, rustVersion } : undefined,
      shards: mounted.ids,
      runtimes,
      test: progress.test,
      testReason: progress.testReason,
    };
    return { record: build, folder };
  });
}

/** Runs the script and the audit, with a debug shell where one is asked for. */
async function fillPrefix(job: Job, workspace: Workspace, waivers: Waivers, logFile: string): Promise<Audited> {
  const { context, spec, dependencies, debug } = job;
  const { recipe } = spec;
  const { emit } = context.store;
  const started = performance.now();
  const [needed, tools, beside] = await Promise.all(
    [dependencies.target, dependencies.host, dependencies.runtime].map((list) => unpackAll(context, list)),
  );
  await (job.keptWorkspace?.laySources ?? laySources)(job, workspace);
  await plant(tools ?? [], workspace.onHost(PATHS.hostPrefix), emit);
  const planted = await plant(needed ?? [], workspace.prefix, emit);
  const written = { text: recipe.script, file: recipe.scriptFile };
  const script = { ...written, path: await placeScript(workspace, written), logFile };
  await mountCcache(job, workspace);
  const config = configOf(job, workspace);
  job.progress.timings.setup += Math.round(performance.now() - started);

  let isUprooted = false;
  try {
    if (debug === "begin") await openDebugShell(job, config);
    const { timeout } = context.settings;
    const signal = timeout === undefined ? undefined : deadline(timeout);
    await phase(job, "script", () => runScript(job, workspace, script, { ...config, signal }));
    if (debug === "end") await openDebugShell(job, config);
    return await phase(job, "audit", async () => {
      workspace.checkPrefix();
      const changes = await uproot(
        planted,
        workspace.prefix,
        (beside ?? []).map(({ name }) => name),
      );
      isUprooted = true;
      record(
        job,
        changes.map((finding) => waivers.apply(finding)),
      );
      // Before the audit, since stripping a file that patchelf has edited can break it.
      if (recipe.split.includes("debug")) await splitDebugSymbols(job, workspace, config);
      return auditPrefix(job, workspace, beside ?? [], waivers);
    });
  } catch (thrown) {
    const error = asCrossbakeError(thrown);
    if (debug && error.kind === "failed") {
      if (isUprooted) await plant(needed ?? [], workspace.prefix, emit);
      await openDebugShell(job, config, error);
    }
    throw error;
  } finally {
    if (debug) await (await context.shards.executor()).close();
  }
}

function configOf({ context, spec, debug }: Job, workspace: Workspace): SandboxConfig {
  // A debug shell is another sandbox, which has to find the script's files and its changes to the root.
  const config = { ...workspace.config(), network: spec.recipe.network, persist: debug !== undefined };
  if (!context.settings.inMemory || debug) return config;
  const { "/tmp": _, ...readWrite } = config.readWrite ?? {};
  const readOnly = { ...config.readOnly, [`${PATHS.meta}/sources`]: workspace.onHost(PATHS.sources) };
  return { ...config, readOnly, readWrite, inMemory: ["/tmp", PATHS.sources] };
}

async function phase<T>({ context, spec, progress }: Job, name: BuildPhase, work: () => Promise<T>): Promise<T> {
  context.store.emit({ type: "build-phase", recipe: spec.recipe.name, triplet: triplet(spec.platform), phase: name });
  const started = performance.now();
  try {
    return await work();
  } finally {
    progress.timings[name] += Math.round(performance.now() - started);
  }
}

function productRecords(products: Audited["products"]): ManifestBuild["products"] {
  return Object.fromEntries(
    products.map(({ product: { variable, type, dontDlopen, dlopenFlags }, path, soname }) => [
      variable,
      {
        type,
        path,
        soname,
        dontDlopen: dontDlopen || undefined,
        dlopenFlags: dlopenFlags.length > 0 ? dlopenFlags : undefined,
      },
    ]),
  );
}
