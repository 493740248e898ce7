import type { ManifestBuild, ManifestDependency } from "@crossbake/artifact";
import { CrossbakeError, type ErrorKind } from "@crossbake/core";
import type { Dependencies } from "../dependencies.ts";
import type { Progress } from "../job.ts";
import type { BuildSpec } from "../spec.ts";
import type { BuildSettings } from "../types.ts";

export const QUEUE_NAME = "crossbake";
/** A worker that is silent for this long is taken for dead, and its job goes to another. */
export const SILENCE_MS = 15_000;

/** What a worker needs for one build. Every file travels through the shared cache. */
export interface Order {
  /** The submitter's. Another release would give other bytes for the same key. */
  code: string;
  /** Names the result in the shared cache. */
  ticket: string;
  spec: BuildSpec;
  /** For each of the recipe's sources, the SHA-256 of its file, or of a tarball of its folder. */
  blobs: string[];
  dependencies: Dependencies<{ name: string; record: ManifestBuild }>;
  records: readonly ManifestDependency[];
  settings: Pick<BuildSettings, "verbose" | "inMemory" | "timeout" | "memory" | "processes" | "force">;
}

/** A failed build is an answer too. Only a worker's death makes a job run again. */
export interface Answer {
  progress: Progress;
  error?: { code: string; message: string; hint?: string; kind: ErrorKind };
}

export function cacheFailure(what: string): CrossbakeError {
  return new CrossbakeError("remote-cache-failed", `${what} could not pass through the remote cache.`, {
    hint: "The submitter and every worker need to read and write the same one.",
    kind: "host",
  });
}
