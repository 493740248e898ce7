import { relative } from "node:path";
import { type BuildResult, reportOf, worstError } from "@crossbake/builder";
import type { CrossbakeError } from "@crossbake/core";
import { errorAsJson, exitStatusOf, printError, printFinding, printJson, printLine, printTable } from "./output.ts";

export interface Deployment {
  /** Folders or URLs. */
  deployed: string[];
  error?: CrossbakeError;
}

/** Shows warnings and errors on standard error and the outcome on standard output, and sets the exit status. */
export function printResults(
  results: readonly BuildResult[],
  { json }: { json?: boolean },
  deployment?: Deployment,
): void {
  for (const { recipe, triplet, findings = [] } of results) {
    for (const finding of findings) {
      if (finding.severity === "warning" && !finding.waived)
        printFinding(process.stderr, finding, `${recipe} ${triplet}`);
    }
  }
  for (const { error, subjects } of distinctErrors(results)) printError(error, subjects.join(", "));
  const { deployed, error } = deployment ?? {};
  if (error) printError(error);
  const worst = error ?? worstError(results);
  if (worst) process.exitCode = exitStatusOf(worst);
  if (json) {
    printJson({ ...reportOf(results), deployed, ...(error && { ok: false, error: errorAsJson(error) }) });
    return;
  }
  if (results.length > 0) printTable([["Tarball", "Status", "Test", "SHA-256", "Tree hash"], ...results.map(rowOf)]);
  for (const place of deployed ?? []) printLine(`Deployed to ${place}`);
}

/** A source that cannot be fetched fails 18 builds in the same words. */
function distinctErrors(results: readonly BuildResult[]): Iterable<{ error: CrossbakeError; subjects: string[] }> {
  const groups = new Map<string, { error: CrossbakeError; subjects: string[] }>();
  for (const { recipe, triplet, error } of results) {
    if (!error) continue;
    const key = `${recipe}\0${error.message}`;
    const group = groups.get(key);
    if (group) group.subjects.push(triplet);
    else groups.set(key, { error, subjects: [`${recipe} ${triplet}`] });
  }
  return groups.values();
}

function rowOf({ recipe, triplet, status, tarball, test, sha256 = "-", treeHash = "-" }: BuildResult): string[] {
  const near = tarball && relative(process.cwd(), tarball);
  return [(near?.startsWith("..") ? tarball : near) ?? `${recipe} ${triplet}`, status, test ?? "-", sha256, treeHash];
}
