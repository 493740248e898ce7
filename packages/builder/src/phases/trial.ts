import { join } from "node:path";
import { type Limit, readLimit, unpackArchive } from "@crossbake/archive";
import type { Waivers } from "@crossbake/audit";
import { asCrossbakeError, type CrossbakeError } from "@crossbake/core";
import { PATHS } from "@crossbake/toolchain";
import { mountLockedPackages } from "../locked/index.ts";
import type { BuildSpec } from "../spec.ts";
import type { Audited } from "./audit.ts";
import type { DebugShell } from "./debug.ts";
import { plant } from "./dependency-files.ts";
import { loadLibraries } from "./load-check.ts";
import type { Materials } from "./materials.ts";
import { judged, type Observed, type Outcome, refusalOf } from "./outcome.ts";
import { placeScript, runScript } from "./script.ts";
import { openWorkspace } from "./workspace.ts";

const TIME_LIMIT: Limit = { setting: "CROSSBAKE_TEST_TIMEOUT", fallback: 600, unit: "seconds" };

export interface Trial {
  /** What users would unpack. */
  tarballs: readonly string[];
  audited: Audited;
  waivers: Waivers;
  shell: DebugShell;
  scratch: string;
}

/** Tries the packaged tarball in a new sandbox, at another prefix: loads its libraries, and runs the recipe's test. */
export async function tryTarball(spec: BuildSpec, materials: Materials, trial: Trial): Promise<Outcome> {
  const { recipe } = spec;
  const { sources, dependencies, layers, executor, logs, manner, emit } = materials;
  const workspace = openWorkspace(spec, "test", { folder: join(trial.scratch, "test") }, manner);
  for (const tarball of trial.tarballs) await unpackArchive(tarball, workspace.prefix);
  await plant(dependencies.runtime, workspace.prefix, emit);
  // All is laid out before anything runs, which could plant links in the host's way.
  const text = spec.testSkipped ? undefined : recipe.test;
  const script = text === undefined ? undefined : await placeScript(workspace, { text, file: recipe.testFile });
  if (script) {
    await plant(dependencies.host, workspace.onHost(PATHS.hostPrefix), emit);
    await workspace.laySources(sources);
    mountLockedPackages(workspace, materials.locked);
  }
  const site = { workspace, executor, logs, config: workspace.config(layers.test) };
  const failed = async (observed: Observed, error: CrossbakeError): Promise<Outcome> => {
    await trial.shell.open(site.config, error);
    return { ...observed, error };
  };

  const seconds = readLimit(TIME_LIMIT);
  const unloadable = spec.trial?.loads ? await loadLibraries(site, trial.audited, seconds) : [];
  const findings = judged(
    unloadable.map((finding) => trial.waivers.apply(finding)),
    spec.lenient,
  );
  const refusal = refusalOf(findings);
  if (refusal) return failed({ findings }, refusal);
  if (!script) return { findings };
  const online = { ...site, config: { ...site.config, network: recipe.network } };
  return runScript(online, { ...script, seconds }).then(
    (): Outcome => ({ findings, test: "passed" }),
    (error: unknown) => failed({ findings, test: "failed" }, asCrossbakeError(error)),
  );
}
