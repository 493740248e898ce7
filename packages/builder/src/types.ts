import type { ManifestFinding } from "@crossbake/artifact";
import type { CrossbakeError } from "@crossbake/core";
import type { ShardManager } from "@crossbake/shards";
import type { Store } from "@crossbake/store";

export type DebugMode = "error" | "begin" | "end";

export interface BuildSettings {
  /** Absolute. */
  out: string;
  /** Where `./recipes` is looked for. */
  cwd: string;
  /** How many builds run at once. */
  jobs: number;
  force?: boolean;
  verbose?: boolean;
  skipAudit?: boolean;
  skipTest?: boolean;
  inMemory?: boolean;
  /** The seconds that each script may take. */
  timeout?: number;
  /** The bytes that all processes of one script may hold. */
  memory?: number;
  /** How many processes one script may have at once. */
  processes?: number;
  /** Makes audit errors fail the builds of Julia recipes too. */
  strict?: boolean;
  /** Takes a Julia recipe's dependencies from Julia's registry before their recipes. */
  preferPublished?: boolean;
  debug?: DebugMode;
  /** Called before a shell takes the terminal, with the build and the failure that it is for. */
  beforeShell?: (subject?: string, error?: CrossbakeError) => void;
}

/** What all builds of one run share. */
export interface RunContext {
  store: Store;
  shards: ShardManager;
  settings: BuildSettings;
  /** Does `work` for the first caller with this owner and key, and gives every caller its result. */
  once<T>(owner: object, key: string, work: () => Promise<T>): Promise<T>;
}

/** In milliseconds. */
export type Timings = Record<"setup" | "script" | "audit" | "package" | "test", number>;

/** One entry of the `--json` document's `builds`. */
export interface BuildResult {
  recipe: string;
  version: string;
  triplet: string;
  status: "built" | "cached" | "failed";
  tarball?: string;
  sha256?: string;
  treeHash?: string;
  products?: Record<string, string>;
  findings?: readonly ManifestFinding[];
  test?: "passed" | "failed" | "skipped";
  /** Why the test was skipped. */
  testReason?: string;
  timings?: Timings;
  error?: CrossbakeError;
}
