import { appendFileSync } from "node:fs";
import { type BuildResult, type Plan, reportOf, worstError } from "@crossbake/builder";
import { type CrossbakeError, messageOf } from "@crossbake/core";
import { errorAsJson, exitStatusOf, printError, printFinding, printJson, printLine, printTrace } from "./output.ts";
import { defused, isOnGitHub } from "./terminal/github.ts";
import { jobSummaryOf } from "./terminal/job-summary.ts";
import { describeSummary, groupBy, type Summary, subjectOf, summarise } from "./terminal/summary.ts";

export interface Deployment {
  /** Folders or URLs. */
  deployed: string[];
  error?: CrossbakeError;
}

/** Shows warnings on standard error and the outcome on standard output, and sets the exit status. */
export function printResults(
  results: readonly BuildResult[],
  { json }: { json?: boolean },
  deployment?: Deployment,
  skipped: Plan["skipped"] = [],
): void {
  printWarnings(results);
  // The reporter has shown each build's error as it came.
  for (const { error } of results) if (error) printTrace(error);
  const { deployed, error } = deployment ?? {};
  const worst = error ?? worstError(results);
  if (worst) process.exitCode = exitStatusOf(worst);
  if (results.length > 0) {
    const summary = summarise(results, performance.now());
    if (isOnGitHub()) addToJobSummary(summary);
    if (!json) process.stdout.write(`${defused(describeSummary(process.stdout, summary))}\n`);
  }
  if (error) printError(error);
  const more = { deployed, ...(skipped.length > 0 && { skipped }) };
  if (json) printJson({ ...reportOf(results), ...more, ...(error && { ok: false, error: errorAsJson(error) }) });
  else for (const place of deployed ?? []) printLine(`Deployed to ${place}`);
}

function printWarnings(results: readonly BuildResult[]): void {
  const warnings = results.flatMap((result) =>
    (result.findings ?? [])
      .filter(({ severity, waived }) => severity === "warning" && !waived)
      .map((finding) => ({ result, finding })),
  );
  for (const same of groupBy(warnings, ({ result, finding }) => JSON.stringify([result.recipe, finding]))) {
    printFinding(process.stderr, same[0].finding, subjectOf([...new Set(same.map(({ result }) => result))]));
  }
}

function addToJobSummary(summary: Summary): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (file) appendFileSync(file, jobSummaryOf(summary));
  } catch (error) {
    // As in a container that does not have the runner's folders. The tarballs are sound all the same.
    process.stderr.write(`warning: The job's summary was not written: ${messageOf(error)}\n`);
  }
}
