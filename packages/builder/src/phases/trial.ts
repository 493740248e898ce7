import { join } from "node:path";
import { type Limit, readLimit, unpackArchive } from "@crossbake/archive";
import { findingOf, type LocatedProduct, OTHER_CHECKS, type Waivers } from "@crossbake/audit";
import { asCrossbakeError } from "@crossbake/core";
import { runCaptured, type SandboxConfig } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import { record, refuseErrors } from "./audit.ts";
import { openDebugShell } from "./debug.ts";
import { plant, unpackAll } from "./dependency-files.ts";
import type { Job } from "./job.ts";
import { deadline, placeScript, runScript } from "./script.ts";
import { laySources, openWorkspace } from "./setup.ts";

const TIME_LIMIT: Limit = { setting: "CROSSBAKE_TEST_TIMEOUT", fallback: 600, unit: "seconds" };

export interface Trial {
  /** What users would unpack. */
  tarballs: readonly string[];
  layers: readonly string[];
  products: readonly LocatedProduct[];
  waivers: Waivers;
  /** Takes the test's log. */
  logFile: string;
}

/** Tries the packaged tarball in a new sandbox, at another prefix: loads its libraries, and runs the recipe's test. */
export function tryTarball(job: Job, trial: Trial): Promise<void> {
  const { context, spec, dependencies, progress } = job;
  const { recipe } = spec;
  return context.store.withTemporaryFolder("test", async (folder) => {
    const workspace = openWorkspace(job, join(folder, "sandbox"), "test", trial.layers);
    for (const tarball of trial.tarballs) await unpackArchive(tarball, workspace.prefix);
    await plant(await unpackAll(context, dependencies.runtime), workspace.prefix, context.store.emit);
    const script =
      recipe.test === undefined || spec.testSkipped ? undefined : { text: recipe.test, file: recipe.testFile };
    // All is laid out before anything runs, which could plant links in the host's way.
    const path = script && (await placeScript(workspace, script));
    if (script) {
      await plant(await unpackAll(context, dependencies.host), workspace.onHost(PATHS.hostPrefix), context.store.emit);
      await laySources(job, workspace);
    }
    const limited = (): SandboxConfig => ({ ...workspace.config(), signal: deadline(readLimit(TIME_LIMIT)) });
    try {
      if (spec.trial?.loads) await loadLibraries(job, trial, limited());
      if (!script || !path) return;
      progress.test = "failed";
      await runScript(
        job,
        workspace,
        { ...script, path, logFile: trial.logFile },
        { ...limited(), network: recipe.network },
      );
      progress.test = "passed";
    } catch (error) {
      if (job.debug) await openDebugShell(job, workspace.config(), asCrossbakeError(error));
      throw error;
    }
  });
}

async function loadLibraries(job: Job, { products, waivers }: Trial, config: SandboxConfig): Promise<void> {
  const libraries = products.filter(({ product }) => product.type === "library" && !product.dontDlopen);
  const words = libraries.flatMap(({ path, product }) => [path, product.dlopenFlags.join(" ")]);
  const command = ["/bin/bash", `${PATHS.shell}/load-libraries.sh`, ...words];
  const { status, output } = await runCaptured(await job.context.shards.executor(), config, command);
  const fields = output.split("\0");
  const complaints =
    status === 0
      ? libraries.flatMap(({ path }) => (fields.includes(path) ? { path, why: fields[fields.indexOf(path) + 1] } : []))
      : libraries.map(({ path }) => ({ path, why: config.signal?.aborted ? "it ran out of time" : output }));
  const findings = complaints.map(({ path, why }) =>
    waivers.apply(findingOf(OTHER_CHECKS.load, { path, message: `It does not load: ${why?.trim()}` })),
  );
  record(job, findings);
  refuseErrors(job);
}
