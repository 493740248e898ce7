export type BuildPhase = "setup" | "script" | "audit" | "package" | "test";

/** Why a build failed. */
export interface Failure {
  message: string;
  hint?: string;
  /** The one line that tells most, such as the compiler's first error. */
  summary: string;
  /** Equal for builds that failed for one reason, also where their compilers word it differently. */
  causeId: string;
}

/** A shard that the store lacks. `downloadBytes` leaves out files that the store has, or that an earlier shard needs. */
export interface MissingShard {
  name: string;
  downloadBytes: number;
  /** How many more files there are, whose size no lock gives. */
  unsizedFiles: number;
}

/** What libraries report while they work. Only the CLI renders these. */
export type CrossbakeEvent =
  | { type: "warning"; message: string; hint?: string }
  | { type: "run-start"; builds: number }
  /** Comes before the first of them is fetched. With `mayBeReady`, a mirror or a remote cache is asked first. */
  | { type: "shards-missing"; shards: MissingShard[]; mayBeReady: boolean }
  /** Work that builds share, such as a download or a shard's bootstrap. `task` is its label and its identity. */
  | { type: "task-start"; task: string }
  | { type: "task-progress"; task: string; bytes: number; totalBytes?: number }
  | { type: "task-end"; task: string; ok: boolean }
  | { type: "build-phase"; recipe: string; triplet: string; phase: BuildPhase }
  | { type: "build-output"; recipe: string; triplet: string; text: string }
  | { type: "build-end"; recipe: string; triplet: string; status: "built" | "cached" | "failed"; failure?: Failure };

export type Emit = (event: CrossbakeEvent) => void;

/** Runs `work` between a task's start and end events. */
export async function reportTask<T>(
  emit: Emit,
  task: string,
  work: (progress: (bytes: number, totalBytes?: number) => void) => Promise<T>,
): Promise<T> {
  emit({ type: "task-start", task });
  let ok = false;
  try {
    const result = await work((bytes, totalBytes) => emit({ type: "task-progress", task, bytes, totalBytes }));
    ok = true;
    return result;
  } finally {
    emit({ type: "task-end", task, ok });
  }
}
