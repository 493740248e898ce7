import { join } from "node:path";
import { type Limit, readLimit, unpackArchive } from "@crossbake/archive";
import { type Finding, findingOf, type LocatedProduct, OTHER_CHECKS, type Waivers } from "@crossbake/audit";
import { asCrossbakeError, type CrossbakeError } from "@crossbake/core";
import { runCaptured } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import type { BuildSpec } from "../spec.ts";
import type { DebugShell } from "./debug.ts";
import { plant } from "./dependency-files.ts";
import type { Materials } from "./materials.ts";
import { judged, type Observed, type Outcome, refusalOf } from "./outcome.ts";
import { deadline, placeScript, runScript } from "./script.ts";
import { openWorkspace, type Site } from "./workspace.ts";

const TIME_LIMIT: Limit = { setting: "CROSSBAKE_TEST_TIMEOUT", fallback: 600, unit: "seconds" };

export interface Trial {
  /** What users would unpack. */
  tarballs: readonly string[];
  products: readonly LocatedProduct[];
  waivers: Waivers;
  shell: DebugShell;
  scratch: string;
}

/** Tries the packaged tarball in a new sandbox, at another prefix: loads its libraries, and runs the recipe's test. */
export async function tryTarball(spec: BuildSpec, materials: Materials, trial: Trial): Promise<Outcome> {
  const { recipe } = spec;
  const { sources, dependencies, layers, executor, logs, manner, emit } = materials;
  const workspace = openWorkspace(spec, "test", { folder: join(trial.scratch, "test"), layers: layers.test }, manner);
  for (const tarball of trial.tarballs) await unpackArchive(tarball, workspace.prefix);
  await plant(dependencies.runtime, workspace.prefix, emit);
  // All is laid out before anything runs, which could plant links in the host's way.
  const text = spec.testSkipped ? undefined : recipe.test;
  const script = text === undefined ? undefined : await placeScript(workspace, { text, file: recipe.testFile });
  if (script) {
    await plant(dependencies.host, workspace.onHost(PATHS.hostPrefix), emit);
    await workspace.laySources(sources);
  }
  const site = { workspace, executor, logs, config: workspace.config() };
  const failed = async (observed: Observed, error: CrossbakeError): Promise<Outcome> => {
    await trial.shell.open(site.config, error);
    return { ...observed, error };
  };

  const findings = judged(spec.trial?.loads ? await loadLibraries(site, trial) : [], spec.lenient);
  const refusal = refusalOf(findings);
  if (refusal) return failed({ findings }, refusal);
  if (!script) return { findings };
  const online = { ...site, config: { ...site.config, network: recipe.network } };
  return runScript(online, { ...script, seconds: readLimit(TIME_LIMIT) }).then(
    (): Outcome => ({ findings, test: "passed" }),
    (error: unknown) => failed({ findings, test: "failed" }, asCrossbakeError(error)),
  );
}

async function loadLibraries({ executor, config }: Site, { products, waivers }: Trial): Promise<Finding[]> {
  const libraries = products.filter(({ product }) => product.type === "library" && !product.dontDlopen);
  const words = libraries.flatMap(({ path, product }) => [path, product.dlopenFlags.join(" ")]);
  const command = ["/bin/bash", `${PATHS.shell}/load-libraries.sh`, ...words];
  const signal = deadline(readLimit(TIME_LIMIT));
  const { status, output } = await runCaptured(executor, { ...config, signal }, command);
  const fields = output.split("\0");
  const complaints =
    status === 0
      ? libraries.flatMap(({ path }) => (fields.includes(path) ? { path, why: fields[fields.indexOf(path) + 1] } : []))
      : libraries.map(({ path }) => ({ path, why: signal.aborted ? "it ran out of time" : output }));
  return complaints.map(({ path, why }) =>
    waivers.apply(findingOf(OTHER_CHECKS.load, { path, message: `It does not load: ${why?.trim()}` })),
  );
}
