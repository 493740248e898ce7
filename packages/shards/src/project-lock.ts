import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { sha256OfValue } from "@crossbake/core";
import { type LockedGroups, readLockFile } from "./lock-file.ts";

export const PROJECT_LOCK = "crossbake.lock.json";

/** The pins that a project has chosen for every run in or below its folder. */
export interface ProjectLock {
  file: string;
  groups: LockedGroups;
  /** Changes with any pin. */
  digest: string;
}

/** The nearest lock in `folder` or above it. */
export async function findProjectLock(folder: string): Promise<ProjectLock | undefined> {
  const file = resolve(join(folder, PROJECT_LOCK));
  if (!existsSync(file)) {
    const parent = dirname(dirname(file));
    return parent === dirname(file) ? undefined : findProjectLock(parent);
  }
  const groups = await readLockFile(file);
  return { file, groups, digest: sha256OfValue(groups).slice(0, 16) };
}
