import { basename, extname, join } from "node:path";
import { CrossbakeError, hasErrorCode, sha256 } from "@crossbake/core";
import type { Recipe } from "@crossbake/recipe";
import { type GroupRequest, type ShardRequest, shardRequest } from "./catalog.ts";
import type { LockedInput } from "./inputs.ts";
import { readLockFile, writeLockFile } from "./lock-file.ts";
import type { ShardManager } from "./manager.ts";

export const HOST_TOOLS_SHARD = "host-tools";

type ToolWishes = Pick<Recipe, "file" | "folder" | "hostTools">;

/** The shard of a recipe's `hostTools`. They are looked up on first use, and pinned in a lock beside the recipe. */
export async function hostToolsRequest(manager: ShardManager, recipe: ToolWishes): Promise<ShardRequest> {
  const { hostTools, file, folder } = recipe;
  const lockFile = join(folder, `${basename(file, extname(file))}.lock.json`);
  const request: GroupRequest = {
    name: `hostTools ${hostTools.join(" ")}`,
    group: { debian: hostTools, withDependencies: true, beside: ["root"] },
  };
  const locked = (await readLockFile(lockFile))[request.name] ?? (await pin(manager, request, lockFile));
  return { ...shardRequest("packages"), name: HOST_TOOLS_SHARD, inputs: [{ ...request, locked }] };
}

async function pin({ store, pins }: ShardManager, request: GroupRequest, lockFile: string): Promise<LockedInput[]> {
  if (pins.locked) {
    throw new CrossbakeError("not-locked", `${lockFile} does not pin the recipe's ${request.name}.`, {
      hint: "Build once without --locked, and commit that file.",
      kind: "usage",
    });
  }
  return store.withLock(`host tools ${sha256(lockFile)}`, async () => {
    const groups = await readLockFile(lockFile);
    const files = groups[request.name] ?? (await pins.lookUp(request));
    try {
      await writeLockFile(lockFile, { ...groups, [request.name]: files });
    } catch (error) {
      if (!hasErrorCode(error, "EACCES", "EPERM", "EROFS")) throw error;
      store.emit({ type: "warning", message: `${lockFile} cannot be written, so hostTools are not pinned.` });
    }
    return files;
  });
}
