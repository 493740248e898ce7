import type { ManifestBuild, ManifestDependency, ManifestFinding } from "@crossbake/artifact";
import type { CrossbakeError } from "@crossbake/core";
import type { SourceIdentity } from "@crossbake/sources";
import type { StoredBuild } from "./cache.ts";
import type { Dependencies } from "./dependencies.ts";
import type { KeptWorkspace } from "./phases/workspace.ts";
import type { BuildSpec } from "./spec.ts";
import type { DebugMode, Timings } from "./types.ts";

/** One build that has to run, here or on a worker. */
export interface Job {
  spec: BuildSpec;
  /** As they were when the cache key was made. */
  sources: readonly SourceIdentity[];
  dependencies: Dependencies;
  records: readonly ManifestDependency[];
  debug?: DebugMode;
  /** How many builds share the machine with this one, itself included. */
  concurrency?: number;
  keptWorkspace?: KeptWorkspace;
}

/** What a build learned, which is reported even if it failed. */
export interface Progress {
  findings: readonly ManifestFinding[];
  timings: Timings;
  test?: ManifestBuild["test"];
  testReason?: string;
}

export type JobResult = { progress: Progress } & ({ build: StoredBuild } | { error: CrossbakeError });

export function emptyProgress(): Progress {
  return { findings: [], timings: { setup: 0, script: 0, audit: 0, package: 0, test: 0 } };
}
