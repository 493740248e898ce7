import type { BuildPhase, Emit } from "@crossbake/core";
import { emptyProgress, type Progress } from "./job.ts";
import type { Observed, Outcome } from "./phases/outcome.ts";

/** Announces and times the phases of one build, and adds up what they return. */
export class Journal {
  #progress = emptyProgress();

  constructor(
    private readonly emit: Emit,
    private readonly subject: { recipe: string; triplet: string },
  ) {}

  get progress(): Progress {
    return this.#progress;
  }

  /** The phase's value. Throws its error, after noting what it had found until then. */
  async phase<Value extends object>(name: BuildPhase, work: () => Promise<Outcome<Value>>): Promise<Value> {
    this.emit({ type: "build-phase", ...this.subject, phase: name });
    const started = performance.now();
    const outcome = await work().finally(() => {
      this.#progress.timings[name] += Math.round(performance.now() - started);
    });
    this.#note(outcome);
    if ("error" in outcome) throw outcome.error;
    return outcome;
  }

  #note({ findings = [], test, testReason }: Observed): void {
    const all = [...this.#progress.findings, ...findings];
    this.#progress = { ...this.#progress, findings: all, ...(test && { test, testReason }) };
  }
}
