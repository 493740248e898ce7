import { join } from "node:path";
import { reportTask } from "@crossbake/core";
import { groupRequest, INPUT_GROUPS, SHIPPED_LOCKS } from "./catalog.ts";
import { type LockedInput, resolveGroup } from "./inputs.ts";
import { type LockedGroups, writeLockFile } from "./lock-file.ts";
import type { ShardManager } from "./manager.ts";
import { shippedLockPath } from "./pins.ts";
import { PROJECT_LOCK } from "./project-lock.ts";

export const GROUP_NAMES: readonly string[] = Object.keys(INPUT_GROUPS);

/** Pins these groups' current files in the store. Returns the groups that changed. */
export function renewPins({ store, pins }: ShardManager, names: readonly string[]): Promise<string[]> {
  return reportTask(store.emit, "Looking up the shards' inputs", async () => {
    const changed: string[] = [];
    for (const request of chosen(names).map(groupRequest)) {
      const before = pins.digestOf(pins.filesOf(request));
      await pins.renew(request);
      if (pins.digestOf(pins.filesOf(request)) !== before) changed.push(request.name);
    }
    return changed;
  });
}

/** The same in the package's own locks, which also get every group that they lack. */
export function rewriteShippedLock({ store, pins }: ShardManager, names: readonly string[]): Promise<string[]> {
  return reportTask(store.emit, "Looking up the shards' inputs", async () => {
    const fresh: LockedGroups = {};
    const changed: string[] = [];
    for (const [name, group] of Object.entries(INPUT_GROUPS)) {
      const before = pins.shippedFilesOf({ name, group }) ?? [];
      const beside = (("beside" in group && group.beside) || []).flatMap((other) => fresh[other] ?? []);
      const isKept = before.length > 0 && !chosen(names).includes(name);
      const files = isKept ? before : await resolveGroup(store, group, beside);
      // A file that stays keeps its line, so that the diff shows only what changed.
      const earlier = (file: LockedInput): LockedInput | undefined =>
        before.find(({ sha256 }) => sha256 === file.sha256);
      fresh[name] = files.map((file) => ({ ...file, ...earlier(file) }));
      if (pins.digestOf(files) !== pins.digestOf(before)) changed.push(name);
    }
    for (const [lock, groups] of Object.entries(SHIPPED_LOCKS)) {
      await writeLockFile(
        shippedLockPath(lock),
        Object.fromEntries(Object.entries(fresh).filter(([name]) => name in groups)),
      );
    }
    return changed;
  });
}

/** Writes the pins in use to the project's lock, which is made in `folder` if there is none. Returns its path. */
export async function lockProject({ pins }: ShardManager, folder: string): Promise<string> {
  const file = pins.project?.file ?? join(folder, PROJECT_LOCK);
  await writeLockFile(file, pins.inUse(GROUP_NAMES.map(groupRequest)));
  return file;
}

/** No names stand for every group of Debian's. Other files are never deleted, and so stay until they are named. */
function chosen(names: readonly string[]): string[] {
  return GROUP_NAMES.filter((name) =>
    names.length > 0 ? names.includes(name) : !("conda" in groupRequest(name).group),
  );
}
