import type { Finding } from "@crossbake/audit";
import { CrossbakeError } from "@crossbake/core";

const SHOWN_ERRORS = 20;

/** What a phase has learned about the package. It is reported whether or not the build goes on. */
export interface Observed {
  findings?: readonly Finding[];
  test?: "passed" | "failed" | "skipped";
  /** Why the test was skipped. */
  testReason?: string;
}

/** A phase's value, or the failure that ends the build. A phase that has observed nothing may as well throw. */
export type Outcome<Value extends object = Observed> = Observed & (Value | { error: CrossbakeError });

/** The findings as they count for a recipe. A lenient one's errors are warnings. */
export function judged(findings: readonly Finding[], lenient: boolean): Finding[] {
  return findings.map((finding) =>
    lenient && finding.severity === "error" ? { ...finding, severity: "warning" } : finding,
  );
}

/** The failure that these findings make, if any is an error. */
export function refusalOf(findings: readonly Finding[]): CrossbakeError | undefined {
  const errors = findings.filter(({ severity }) => severity === "error");
  if (errors.length === 0) return undefined;
  const lines = errors.slice(0, SHOWN_ERRORS).map(({ check, path, message }) => `  [${check}] ${path}: ${message}`);
  const title = `The audit found ${errors.length === 1 ? "an error" : `${errors.length} errors`}:`;
  const remedies = new Set(errors.map(({ check, hint }) => `[${check}] ${hint}`));
  return new CrossbakeError("audit-failed", [title, ...lines].join("\n"), { hint: [...remedies].join("\n") });
}
