export type BuildPhase = "setup" | "script" | "audit" | "package" | "test";

/** What libraries report while they work. Only the CLI renders these. */
export type CrossbakeEvent =
  | { type: "warning"; message: string; hint?: string }
  /** Work that builds share, such as a download or a shard's bootstrap. `task` is its label and its identity. */
  | { type: "task-start"; task: string }
  | { type: "task-progress"; task: string; bytes: number; totalBytes?: number }
  | { type: "task-end"; task: string; ok: boolean }
  | { type: "build-phase"; recipe: string; triplet: string; phase: BuildPhase }
  | { type: "build-output"; recipe: string; triplet: string; text: string }
  /** `cause` is the message of a failed build's error. */
  | { type: "build-end"; recipe: string; triplet: string; status: "built" | "cached" | "failed"; cause?: string };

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
