import { relative } from "node:path";
import { type BuildResult, reportOf, worstError } from "@crossbake/build";
import type { CrossbakeError } from "@crossbake/core";
import { exitStatusOf, printError, printFinding, printJson, printTable } from "./output.ts";

/** Shows warnings and errors on standard error and the outcome on standard output, and sets the exit status. */
export function printResults(results: readonly BuildResult[], { json }: { json?: boolean }): void {
  for (const { recipe, triplet, findings = [] } of results) {
    for (const finding of findings) {
      if (finding.severity === "warning" && !finding.waived)
        printFinding(process.stderr, finding, `${recipe} ${triplet}`);
    }
  }
  for (const { error, subjects } of distinctErrors(results)) printError(error, subjects.join(", "));
  const worst = worstError(results);
  if (worst) process.exitCode = exitStatusOf(worst);
  if (json) printJson(reportOf(results));
  else printTable([["Tarball", "Status", "Test", "SHA-256", "Tree hash"], ...results.map(rowOf)]);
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
