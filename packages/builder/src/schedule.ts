import { join } from "node:path";
import { type Artifact, publishedArtifact } from "@crossbake/artifact";
import { asCrossbakeError, CrossbakeError, shellQuote } from "@crossbake/core";
import { sourceRecords } from "@crossbake/sources";
import { chooseToolchain } from "@crossbake/toolchain";
import pLimit, { type LimitFunction } from "p-limit";
import { findBuild, keepBuild, type StoredBuild } from "./cache.ts";
import { resolveClosures } from "./dependencies.ts";
import { OutputQueue } from "./output-queue.ts";
import type { Job } from "./phases/job.ts";
import type { PackageNode, RecipeNode } from "./plan/graph.ts";
import type { Plan } from "./plan/planner.ts";
import { prepare } from "./prepare.ts";
import { type BuildResult, emptyProgress, type Progress, type RunContext } from "./types.ts";

interface Outcome {
  result: BuildResult;
  artifact?: Artifact;
}

export interface ScheduleOptions {
  /** For the requested builds, which are then never cached. */
  keptWorkspace?: Job["keptWorkspace"];
  /** Has a build done elsewhere. */
  delegate?: (job: Job) => Promise<StoredBuild>;
}

/** Runs a plan. Each build starts when what it needs is there, and a failure stops only what depends on it. */
export async function runPlan(context: RunContext, plan: Plan, options: ScheduleOptions = {}): Promise<BuildResult[]> {
  // Throws where no compiler fits, which nobody should learn only after the other platforms' hours.
  for (const { offer, platform } of plan.builds) chooseToolchain(offer.recipe, platform);
  const scheduler = new Scheduler(context, plan, options);
  return Promise.all(plan.builds.map(async (node) => (await scheduler.outcomeOf(node)).result));
}

class Scheduler {
  readonly #limit: LimitFunction;
  readonly #outputs: OutputQueue;

  constructor(
    private readonly context: RunContext,
    private readonly plan: Plan,
    private readonly options: ScheduleOptions,
  ) {
    // One terminal serves one debug shell.
    this.#limit = pLimit(context.settings.debug ? 1 : context.settings.jobs);
    this.#outputs = new OutputQueue(context.settings.out);
  }

  outcomeOf(node: RecipeNode): Promise<Outcome> {
    return this.context.once(node, "outcome", async () => {
      const { offer, triplet } = node;
      const progress = emptyProgress();
      const identity = { recipe: offer.name, version: offer.version, triplet };
      const outcome = await this.#finish(node, progress).then(
        ({ record, folder, status }): Outcome => {
          const { sha256, treeHash, findings, test, testReason } = record;
          const tarball = join(this.context.settings.out, record.tarball);
          const products = Object.fromEntries(Object.entries(record.products).map(([name, { path }]) => [name, path]));
          const { timings } = progress;
          return {
            result: { ...identity, status, tarball, sha256, treeHash, products, findings, test, testReason, timings },
            artifact: { record, fetch: async (file) => join(folder, file.tarball) },
          };
        },
        (error: unknown): Outcome => ({
          result: {
            ...identity,
            status: "failed",
            ...progress,
            error: this.#withWayBackIn(asCrossbakeError(error), node),
          },
        }),
      );
      const { status, error } = outcome.result;
      const cause = error && { cause: error.message };
      this.context.store.emit({ type: "build-end", recipe: offer.name, triplet, status, ...cause });
      return outcome;
    });
  }

  async #finish(node: RecipeNode, progress: Progress): Promise<StoredBuild & { status: "built" | "cached" }> {
    if (node.error) throw node.error;
    const { context } = this;
    const { store, settings, once } = context;
    const { recipe } = node.offer;
    const { key, keyWith, ...prepared } = await prepare(context, node, () =>
      resolveClosures(node, (other) => this.#artifactOf(other)),
    );
    const isRoot = this.plan.roots.has(node);
    const debug = isRoot || !settings.debug ? settings.debug : "error";
    const keptWorkspace = isRoot ? this.options.keptWorkspace : undefined;
    // A shell could change anything, and the network could answer anything.
    const isCacheable = !recipe.network && !keptWorkspace && (debug ?? "error") === "error";
    // Apple's SDK may not leave this machine.
    const delegate = prepared.spec.sdk ? undefined : this.options.delegate;
    const limit = <T>(work: () => Promise<T>): Promise<T> => (delegate ? work() : this.#limit(work));
    const lookUp = async (): Promise<StoredBuild | undefined> =>
      isCacheable && !(settings.force && isRoot) ? findBuild(store, key) : undefined;

    let status: "built" | "cached" = "cached";
    const build = async (): Promise<StoredBuild> => {
      status = "built";
      const run = delegate ?? (await import("./phases/job.ts")).runJob;
      const concurrency = Math.min(this.#limit.concurrency, this.#limit.activeCount + this.#limit.pendingCount);
      const made = await run({ context, ...prepared, progress, debug, keptWorkspace, concurrency });
      // The ids differ from those above if pins turned out to have rotted.
      return isCacheable ? keepBuild(store, keyWith(made.record.shards), made) : made;
    };
    const stored =
      (await lookUp()) ??
      (await limit(() => store.withLock(`building ${recipe.name} ${key}`, async () => (await lookUp()) ?? build())));
    // Addresses are no part of the key, so they may have changed since.
    const record = { ...stored.record, sources: await once(recipe, "records", () => sourceRecords(recipe)) };
    await this.#outputs.write(recipe, { triplet: node.triplet, record, folder: stored.folder });
    return { record, folder: stored.folder, status };
  }

  async #artifactOf(node: PackageNode): Promise<Artifact> {
    if (node.published) return publishedArtifact(this.context.store, node.offer.origin, node.published);
    const artifact = (await this.outcomeOf(node as RecipeNode)).artifact;
    if (artifact) return artifact;
    throw new CrossbakeError("dependency-failed", `It needs ${node.offer.name} for ${node.triplet}, which failed.`, {
      hint: "See the error of that build.",
    });
  }

  #withWayBackIn(error: CrossbakeError, { offer, triplet }: RecipeNode): CrossbakeError {
    if (!DEBUGGABLE.includes(error.code) || this.context.settings.debug) return error;
    const command = ["crossbake", "build", offer.origin, triplet, "--debug"].map(shellQuote).join(" ");
    const hint = [error.hint, `To get a shell where it failed: ${command}`].filter(Boolean).join("\n");
    return new CrossbakeError(error.code, error.message, { hint, kind: error.kind, cause: error });
  }
}

const DEBUGGABLE = ["script-failed", "audit-failed", "missing-product", "test-failed", "bad-prefix"];
