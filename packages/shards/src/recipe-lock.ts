import { basename, extname, join } from "node:path";
import { CrossbakeError, hasErrorCode, sha256 } from "@crossbake/core";
import type { Recipe } from "@crossbake/recipe";
import type { LockedInput } from "./inputs.ts";
import { readLockFile, writeLockFile } from "./lock-file.ts";
import type { ShardManager } from "./manager.ts";

type Located = Pick<Recipe, "file" | "folder">;

export function lockFileOf({ file, folder }: Located): string {
  return join(folder, `${basename(file, extname(file))}.lock.json`);
}

/** What the lock beside a recipe pins under `name`, if anything. */
export async function pinnedGroup(recipe: Located, name: string): Promise<LockedInput[] | undefined> {
  return (await readLockFile(lockFileOf(recipe)))[name];
}

/** The same, but what is not pinned yet is looked up, and written there. */
export async function lockedGroup(
  { store, pins }: ShardManager,
  recipe: Located,
  name: string,
  lookUp: () => Promise<LockedInput[]>,
): Promise<LockedInput[]> {
  const [lockFile, pinned] = [lockFileOf(recipe), await pinnedGroup(recipe, name)];
  if (pinned) return pinned;
  if (pins.locked) {
    throw new CrossbakeError("not-locked", `${lockFile} does not pin the recipe's ${name}.`, {
      hint: "Build once without --locked, and commit that file.",
      kind: "usage",
    });
  }
  return store.withLock(`host tools ${sha256(lockFile)}`, async () => {
    const groups = await readLockFile(lockFile);
    const files = groups[name] ?? (await lookUp());
    try {
      await writeLockFile(lockFile, { ...groups, [name]: files });
    } catch (error) {
      if (!hasErrorCode(error, "EACCES", "EPERM", "EROFS")) throw error;
      store.emit({ type: "warning", message: `${lockFile} cannot be written, so it does not pin ${name}.` });
    }
    return files;
  });
}
