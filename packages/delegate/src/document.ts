import { CrossbakeError } from "@crossbake/core";
import type { Ending } from "./attend.ts";
import { toHost } from "./paths.ts";

/** What an engine answers when it cannot start a container, and when the kernel has killed one. */
const ENGINE_STATUSES = [125, 126, 127, 137];

/** Throws where the Linux side never got to answer. */
export function checkEnding({ status, signal, stderr }: Ending): void {
  if (signal || !ENGINE_STATUSES.includes(status)) return;
  const message = `The Linux side ended with status ${status}: ${stderr.trim() || "see above."}`;
  const hint =
    status === 137
      ? "If it ran out of memory, give the engine's virtual machine more, or lower --jobs."
      : "Check that the engine may share the folders of the recipe, the outputs and the store. Run crossbake doctor.";
  throw new CrossbakeError("sandbox-failed", message, { hint, kind: "host" });
}

/** The `--json` document that was collected, with the host's paths. */
export function documentOf<T>({ stdout, stderr }: Ending): T {
  try {
    return JSON.parse(stdout, (_key, value) => (typeof value === "string" ? toHost(value) : value));
  } catch (cause) {
    const message = `The Linux side gave no result: ${stderr.trim().split("\n").slice(-5).join("\n") || "see above."}`;
    throw new CrossbakeError("sandbox-failed", message, { hint: "Run crossbake doctor.", kind: "host", cause });
  }
}
