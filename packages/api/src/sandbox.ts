import { mkdir } from "node:fs/promises";
import { chooseExecutor, type Executor, exportImage, type RunnerName } from "@crossbake/sandbox";
import { ShardManager, shardRequest } from "@crossbake/shards";
import { openQuietStore } from "./quiet-store.ts";

export type { RunnerName, SandboxConfig, SandboxResult } from "@crossbake/sandbox";

export interface Sandbox extends Executor {
  /** The Debian system that builds run on, as a config's `root`. It is made on first use, and lasts until `close`. */
  debianRoot(): Promise<string[]>;
}

/** An executor that works on this machine: the named one, that of `CROSSBAKE_RUNNER`, or the first whose probe passes. */
export async function openSandbox({ runner }: { runner?: RunnerName } = {}): Promise<Sandbox> {
  const store = await openQuietStore();
  const shards = await ShardManager.open(store);
  const release = (): Promise<void> => shards.close().finally(() => store.close());
  try {
    const executor = await chooseExecutor({ ...(await shards.executorOptions()), runner });
    return {
      runner: executor.runner,
      run: (config, command) => executor.run(config, command),
      debianRoot: async () => (await shards.mount([shardRequest("root")])).layers,
      close: () => executor.close().finally(release),
    };
  } catch (error) {
    await release();
    throw error;
  }
}

/** Unpacks an image that Docker or Podman has pulled into `folder`, which can then be a config's `root`. */
export async function exportContainerImage(image: string, folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const store = await openQuietStore();
  try {
    await exportImage(image, folder, await store.temporaryFolder("export"));
  } finally {
    await store.close();
  }
}
