import type { CrossbakeError, ErrorKind } from "@crossbake/core";
import type { BuildResult } from "./types.ts";

interface ErrorReport {
  code: string;
  message: string;
  hint?: string;
}

/** What `crossbake build --json` prints. */
export interface BuildReport {
  ok: boolean;
  /** Each after those that it needs. */
  builds: (Omit<BuildResult, "error"> & { error?: ErrorReport })[];
  /** The failure that decides the exit status. */
  error?: ErrorReport;
}

const WORST_FIRST: ErrorKind[] = ["host", "usage", "failed"];

export function reportOf(results: readonly BuildResult[]): BuildReport {
  const plain = (error: CrossbakeError | undefined): ErrorReport | undefined =>
    error && { code: error.code, message: error.message, hint: error.hint };
  const error = plain(worstError(results));
  const report = { ok: !error, builds: results.map((result) => ({ ...result, error: plain(result.error) })), error };
  // What does not apply is absent, also for callers that never see the text.
  return JSON.parse(JSON.stringify(report));
}

export function worstError(results: readonly BuildResult[]): CrossbakeError | undefined {
  const errors = results.flatMap(({ error }) => error ?? []);
  return WORST_FIRST.flatMap((kind) => errors.filter((error) => error.kind === kind))[0];
}
