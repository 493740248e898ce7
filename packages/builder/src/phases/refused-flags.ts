import { findingOf, OTHER_CHECKS, type Waivers } from "@crossbake/audit";
import { asCrossbakeError, CrossbakeError } from "@crossbake/core";
import { PATHS } from "@crossbake/toolchain";
import { readEnd } from "../diagnosis/files.ts";
import type { Observed } from "./outcome.ts";
import type { Workspace } from "./workspace.ts";

/** Where refuse-flag.sh writes a line for each refusal: its reason, a tab and its remedy. */
const NOTES = `${PATHS.meta}/refused-flags`;
const MOST_BYTES = 8192;

interface Refusal {
  reason: string;
  remedy: string;
}

/** Runs a script, and reports each flag that a wrapper refused: as a possible cause of a failure, or as a warning. */
export async function reportingRefusals(
  workspace: Workspace,
  waivers: Waivers,
  run: () => Promise<Observed>,
): Promise<Observed> {
  const observed = await run().catch(async (thrown: unknown) => {
    throw withCauses(asCrossbakeError(thrown), await readRefusals(workspace));
  });
  const findings = (await readRefusals(workspace)).map(({ reason, remedy }) => {
    const message = `The compiler refused a flag, and the script went on, so a probe may have got a wrong answer. ${reason}`;
    return waivers.apply(findingOf(OTHER_CHECKS.refusedFlag, { message, remedy }));
  });
  return { ...observed, findings: [...(observed.findings ?? []), ...findings] };
}

function withCauses(error: CrossbakeError, refusals: readonly Refusal[]): CrossbakeError {
  const unsaid = refusals.filter(({ reason }) => !error.message.includes(reason));
  if (error.code !== "script-failed" || unsaid.length === 0) return error;
  const causes = unsaid.map(({ reason }) => `The cause may be a flag that the compiler refused: ${reason}`);
  const hint = [...new Set(unsaid.map(({ remedy }) => remedy)), error.hint].filter(Boolean).join("\n");
  return new CrossbakeError(error.code, [error.message, ...causes].join("\n"), { hint, kind: error.kind });
}

async function readRefusals(workspace: Workspace): Promise<Refusal[]> {
  const lines = (await readEnd(workspace.onHost(NOTES), MOST_BYTES)).split("\n").slice(0, -1);
  // Sorted, since a parallel make notes them in any order.
  return [...new Set(lines)].sort().flatMap((line) => {
    const [reason, remedy] = line.split("\t");
    return reason && remedy ? { reason, remedy } : [];
  });
}
