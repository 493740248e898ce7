import { mkdir } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { CrossbakeError } from "@crossbake/core";
import { type Executor, runCaptured } from "@crossbake/sandbox";
import type { FetchedInput } from "./inputs.ts";
import { type Shard, scriptPath } from "./resolve.ts";
import type { Tools } from "./tools.ts";

const SHOWN_LINES = 30;

export interface Workshop {
  executor: Executor;
  tools: Tools;
  /** The root in which the script runs. */
  layers: readonly string[];
  inputs: readonly FetchedInput[];
  /** An empty folder. */
  scratch: string;
}

/** Runs a shard's script, which makes the folder `tree`. */
export async function bootstrap(shard: Shard, tree: string, workshop: Workshop): Promise<void> {
  const { executor, tools, layers, inputs, scratch } = workshop;
  const temporary = join(scratch, "tmp");
  await Promise.all([mkdir(tree), mkdir(temporary)]);
  const { status, output } = await runCaptured(
    executor,
    {
      root: layers,
      readOnly: Object.fromEntries([
        ...inputs.map(({ name, path }) => [`/inputs/${name}`, path]),
        ...shard.scripts.map((name) => [`/scripts/${basename(name)}`, scriptPath(name)]),
      ]),
      readWrite: { "/out": tree, "/tmp": temporary },
      cwd: "/tmp",
      env: {
        ...shard.parameters,
        PATH: "/opt/clang/bin:/usr/bin",
        HOME: "/tmp",
        LC_ALL: "C",
        SOURCE_DATE_EPOCH: "0",
        nproc: `${availableParallelism()}`,
      },
    },
    ["/usr/bin/bash", `/scripts/${shard.scripts[0]}`],
  );
  if (status !== 0) throw failure(shard, output);
  await tools.seal(tree);
}

function failure({ name }: Shard, output: string): CrossbakeError {
  const tail = output.trimEnd().split("\n").slice(-SHOWN_LINES).join("\n");
  const isFull = /No space left on device|NoSpaceLeft|Disk quota exceeded/.test(output);
  return new CrossbakeError(isFull ? "disk-full" : "shard-failed", `The shard ${name} could not be made:\n${tail}`, {
    hint: isFull ? "Free some space, or point CROSSBAKE_HOME at a larger disk." : "Run crossbake doctor.",
    kind: "host",
  });
}
