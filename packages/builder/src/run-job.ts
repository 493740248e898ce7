import { Waivers } from "@crossbake/audit";
import { asCrossbakeError } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { StoredBuild } from "./cache.ts";
import type { Job, JobResult } from "./job.ts";
import { Journal } from "./journal.ts";
import { auditPrefix } from "./phases/audit.ts";
import { packParts } from "./phases/parts.ts";
import { recordBuild } from "./phases/record.ts";
import { reportingRefusals } from "./phases/refused-flags.ts";
import { runScript } from "./phases/script.ts";
import { setUp } from "./phases/setup.ts";
import { tryTarball } from "./phases/trial.ts";
import type { RunContext } from "./types.ts";

/** Sources and dependencies in; tarballs out, in a temporary folder. A failure is a result too. */
export async function runJob(context: RunContext, job: Job): Promise<JobResult> {
  const { store } = context;
  const journal = new Journal(store.emit, { recipe: job.spec.recipe.name, triplet: triplet(job.spec.platform) });
  try {
    const folder = await store.temporaryFolder("tarballs");
    const build = await store.withTemporaryFolder("build", (scratch) =>
      runPhases(context, job, journal, scratch, folder),
    );
    return { build, progress: journal.progress };
  } catch (error) {
    return { error: asCrossbakeError(error), progress: journal.progress };
  }
}

async function runPhases(
  context: RunContext,
  job: Job,
  journal: Journal,
  scratch: string,
  folder: string,
): Promise<StoredBuild> {
  const { spec, records } = job;
  const waivers = new Waivers(spec.waivers);
  const { materials, site, script, shell } = await journal.phase("setup", () => setUp(context, job, scratch));
  await shell.around("script", () =>
    journal.phase("script", () => reportingRefusals(site.workspace, waivers, () => runScript(site, script))),
  );
  const audited = await shell.around("audit", () =>
    journal.phase("audit", () => auditPrefix(spec, site, materials, waivers)),
  );
  const packed = await journal.phase("package", () => packParts(spec, site.workspace, audited, folder));
  const trial = { tarballs: packed.tarballs, audited, waivers, shell, scratch };
  if (spec.trial) await journal.phase("test", () => tryTarball(spec, materials, trial));
  return recordBuild(spec, { records, materials, audited, packed, waivers, progress: journal.progress }, folder);
}
