import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CrossbakeError } from "@crossbake/core";
import { type Executor, runCaptured, type SandboxConfig, type SandboxResult } from "@crossbake/sandbox";
import { type ShardManager, type ShardRequest, shardRequest } from "@crossbake/shards";
import { type LateShard, lateShardsOf, PATHS, type Toolchain } from "@crossbake/toolchain";

const POLL_MS = 100;
/** await-shard.sh waits while this file is there. */
const PENDING = "pending";

type Offered = LateShard & { request: ShardRequest };

/**
 * Runs scripts with the runtimes that few of them need. One that the store holds is a layer like any other. For the
 * others a script gets an empty folder, which is filled while a wrapper that has asked for it waits.
 */
export class LateShards implements Executor {
  private constructor(
    private readonly shards: ShardManager,
    private readonly executor: Executor,
    private readonly offered: readonly Offered[],
    private readonly layers: readonly string[],
    private readonly awaited: readonly (Offered & { onHost: string })[],
  ) {}

  /** The kinds in `early` are made at once. */
  static async open(shards: ShardManager, toolchain: Toolchain, early: readonly string[] = []): Promise<LateShards> {
    const offered = lateShardsOf(toolchain).map((late) => ({ ...late, request: shardRequest(late.kind, toolchain) }));
    const [present, awaited]: [ShardRequest[], (Offered & { onHost: string })[]] = [[], []];
    for (const late of offered) {
      if (early.includes(late.kind) || (await shards.isStored(late.request))) present.push(late.request);
      else {
        const onHost = await shards.store.temporaryFolder("late");
        await writeFile(join(onHost, PENDING), "");
        awaited.push({ ...late, onHost });
      }
    }
    const [executor, { layers }] = await Promise.all([shards.executor(), shards.mount(present)]);
    return new LateShards(shards, executor, offered, layers, awaited);
  }

  get runner(): Executor["runner"] {
    return this.executor.runner;
  }

  /** The layers that hold these shared runtimes, where a late shard does. */
  async layersWith(runtimes: readonly string[]): Promise<string[]> {
    const holders = this.offered.filter((late) => runtimes.some((name) => late.runtimes.test(name)));
    return (await this.shards.mount(holders.map(({ request }) => request))).layers;
  }

  async run(config: SandboxConfig, command: readonly string[]): Promise<SandboxResult> {
    const meta = config.readWrite?.[PATHS.meta];
    if (meta === undefined) return this.executor.run(config, command);
    const ended = new AbortController();
    const signal = AbortSignal.any([ended.signal, ...(config.signal ? [config.signal] : [])]);
    const folders = Object.fromEntries(this.awaited.map(({ folder, onHost }) => [folder, onHost]));
    const own = { root: [...config.root, ...this.layers], readOnly: { ...config.readOnly, ...folders }, signal };
    const running = this.executor.run({ ...config, ...own }, command).finally(() => ended.abort());
    // A runtime that cannot be made ends the script, where a configure probe would take it for an answer.
    const serving = Promise.all(this.awaited.map((late) => this.#serve(late, meta, signal)));
    try {
      return await Promise.race([running, serving.then(() => running)]);
    } finally {
      ended.abort();
      await running.catch(() => {});
    }
  }

  close(): Promise<void> {
    return this.executor.close();
  }

  async #serve(
    { folder, request, onHost }: Offered & { onHost: string },
    meta: string,
    signal: AbortSignal,
  ): Promise<void> {
    while (!existsSync(join(meta, `wanted-${posix.basename(folder)}`))) {
      if (signal.aborted) return;
      await sleep(POLL_MS, undefined, { ref: false });
    }
    if (!existsSync(join(onHost, PENDING))) return;
    const { layers } = await this.shards.mount([shardRequest("root"), request]);
    const copy = ["/usr/bin/cp", "-R", "--preserve=timestamps", `${folder}/.`, "/out"];
    const { status, output } = await runCaptured(this.executor, { root: layers, readWrite: { "/out": onHost } }, copy);
    if (status !== 0) {
      const hint = "Check that the store's disk has space, and build again.";
      throw new CrossbakeError("shard-failed", `The shard ${request.name} could not be copied: ${output}`, {
        hint,
        kind: "host",
      });
    }
    await rm(join(onHost, PENDING));
  }
}
