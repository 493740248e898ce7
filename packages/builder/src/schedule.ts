import { join } from "node:path";
import type { Artifact } from "@crossbake/artifact";
import { asCrossbakeError, CrossbakeError, shellQuote } from "@crossbake/core";
import { sourceRecords } from "@crossbake/sources";
import pLimit, { type LimitFunction } from "p-limit";
import { findBuild, keepBuild } from "./cache.ts";
import { resolveClosures } from "./dependencies.ts";
import { failureOf } from "./diagnosis/failure.ts";
import { emptyProgress, type Job, type JobResult } from "./job.ts";
import { noteLastBuild } from "./last-build.ts";
import { OutputQueue } from "./output-queue.ts";
import type { PackageNode, RecipeNode } from "./plan/graph.ts";
import { jllRecordOf } from "./plan/jll-record.ts";
import type { Plan } from "./plan/planner.ts";
import { publishedArtifactOf } from "./plan/published.ts";
import { prepare } from "./prepare.ts";
import type { BuildResult, RunContext } from "./types.ts";

interface Outcome {
  result: BuildResult;
  artifact?: Artifact;
}

type Finished = JobResult & { status: "built" | "cached" };

export interface ScheduleOptions {
  /** For the requested builds, which are then never cached. */
  keptWorkspace?: Job["keptWorkspace"];
  /** Takes the outputs in place of `out`. The requested builds are then neither taken from the cache nor put into it. */
  rebuildInto?: string;
  /** Has a build done elsewhere. */
  delegate?: (job: Job) => Promise<JobResult>;
}

/** Runs a plan. Each build starts when what it needs is there, and a failure stops only what depends on it. */
export async function runPlan(context: RunContext, plan: Plan, options: ScheduleOptions = {}): Promise<BuildResult[]> {
  context.store.emit({ type: "run-start", builds: plan.builds.length });
  const scheduler = new Scheduler(context, plan, options);
  return Promise.all(plan.builds.map(async (node) => (await scheduler.outcomeOf(node)).result));
}

class Scheduler {
  readonly #limit: LimitFunction;
  readonly #out: string;
  readonly #outputs: OutputQueue;

  constructor(
    private readonly context: RunContext,
    private readonly plan: Plan,
    private readonly options: ScheduleOptions,
  ) {
    // One terminal serves one debug shell.
    this.#limit = pLimit(context.settings.debug ? 1 : context.settings.jobs);
    this.#out = options.rebuildInto ?? context.settings.out;
    this.#outputs = new OutputQueue(this.#out);
  }

  outcomeOf(node: RecipeNode): Promise<Outcome> {
    return this.context.once(node, "outcome", async () => {
      const { offer, triplet } = node;
      const finished = await this.#finish(node).catch(
        (error: unknown): Finished => ({ status: "built", progress: emptyProgress(), error: asCrossbakeError(error) }),
      );
      const outcome = this.#described(node, finished);
      const { status, error } = outcome.result;
      const failure = error && failureOf(error, triplet);
      this.context.store.emit({ type: "build-end", recipe: offer.name, triplet, status, failure });
      return outcome;
    });
  }

  #described(node: RecipeNode, finished: Finished): Outcome {
    const identity = { recipe: node.offer.name, version: node.offer.version, triplet: node.triplet };
    const { status, progress } = finished;
    if ("error" in finished) {
      return {
        result: { ...identity, status: "failed", ...progress, error: this.#withWayBackIn(finished.error, node) },
      };
    }
    const { record, folder } = finished.build;
    const { sha256, treeHash, findings, test, testReason } = record;
    const tarball = join(this.#out, record.tarball);
    const products = Object.fromEntries(Object.entries(record.products).map(([name, { path }]) => [name, path]));
    const { timings } = progress;
    return {
      result: { ...identity, status, tarball, sha256, treeHash, products, findings, test, testReason, timings },
      artifact: { record, fetch: async (file) => join(folder, file.tarball) },
    };
  }

  async #finish(node: RecipeNode): Promise<Finished> {
    if (node.error) throw node.error;
    const { context } = this;
    const { store, settings, once } = context;
    const { recipe } = node.offer;
    const { key, keyWith, inputs, ...prepared } = await prepare(context, node, () =>
      resolveClosures(node, (other) => this.#artifactOf(other)),
    );
    const isRoot = this.plan.roots.has(node);
    const debug = isRoot || !settings.debug ? settings.debug : "error";
    const keptWorkspace = isRoot ? this.options.keptWorkspace : undefined;
    // A shell could change anything, and the network could answer anything.
    const isCacheable =
      !recipe.network && !keptWorkspace && !(isRoot && this.options.rebuildInto) && (debug ?? "error") === "error";
    // Apple's SDK may not leave this machine.
    const delegate = prepared.spec.sdk ? undefined : this.options.delegate;
    const limit = <T>(work: () => Promise<T>): Promise<T> => (delegate ? work() : this.#limit(work));
    const lookUp = async (): Promise<Finished | undefined> => {
      const build = isCacheable && !(settings.force && isRoot) ? await findBuild(store, key) : undefined;
      return build && { status: "cached", progress: emptyProgress(), build };
    };
    const build = async (): Promise<Finished> => {
      if (!delegate)
        await once(this.plan, "forecast", async () => (await import("./forecast.ts")).announcePlan(context, this.plan));
      const concurrency = Math.min(this.#limit.concurrency, this.#limit.activeCount + this.#limit.pendingCount);
      const job = { ...prepared, debug, keptWorkspace, concurrency };
      const result = await (delegate ? delegate(job) : (await import("./run-job.ts")).runJob(context, job));
      if ("error" in result || !isCacheable) return { ...result, status: "built" };
      // The ids differ from those above if pins turned out to have rotted.
      const kept = await keepBuild(store, keyWith(result.build.record.shards), result.build);
      return { ...result, status: "built", build: kept };
    };
    const finished =
      (await lookUp()) ??
      (await limit(() => store.withLock(`building ${recipe.name} ${key}`, async () => (await lookUp()) ?? build())));
    if ("error" in finished) return finished;
    const { folder } = finished.build;
    // Addresses are no part of the key, so they may have changed since.
    const sources = await once(recipe, "records", () => sourceRecords(recipe, { home: store.home, out: settings.out }));
    const record = { ...finished.build.record, sources, julia: jllRecordOf(node) };
    await this.#outputs.write(recipe, { triplet: node.triplet, record, folder });
    if (isCacheable) await noteLastBuild(store, node, key, inputs);
    return { ...finished, build: { record, folder } };
  }

  async #artifactOf(node: PackageNode): Promise<Artifact> {
    const artifact =
      publishedArtifactOf(this.context.store, node) ?? (await this.outcomeOf(node as RecipeNode)).artifact;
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
