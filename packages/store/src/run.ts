import { appendFile, chmod, mkdir, mkdtemp, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import { removeTree, unlessMissing } from "@crossbake/core";
import { namesIn } from "./layout.ts";
import { isAbandoned, newOwnerName, startHeartbeat } from "./owner.ts";

const PINS = "pins";
/** Starts a line that takes an earlier one back. */
const UNPINNED = "-";
const RUN_NAME = /^[0-9a-f]{12}-\d+-\w+-[0-9a-f]{8}$/;

/** What one open store owns on disk: its temporary folders, and the list of entries that it uses. */
export interface Run {
  temporaryFolder(label: string): Promise<string>;
  pin(entry: string): Promise<void>;
  unpin(entries: readonly string[]): Promise<void>;
  end(): Promise<void>;
}

export async function startRun(home: string): Promise<Run> {
  const folder = join(home, "runs", newOwnerName());
  await mkdir(folder);
  const stopHeartbeat = startHeartbeat(folder);
  const sweeping = sweepAbandonedRuns(home, folder);
  return {
    async temporaryFolder(label) {
      const path = await mkdtemp(join(folder, `${label.replace(/[^\w.-]/g, "_").slice(0, 60)}-`));
      await chmod(path, 0o700);
      return path;
    },
    pin: (entry) => appendFile(join(folder, PINS), `${entry}\n`),
    unpin: (entries) => appendFile(join(folder, PINS), entries.map((entry) => `${UNPINNED}${entry}\n`).join("")),
    async end() {
      await sweeping;
      stopHeartbeat();
      await removeTree(folder);
    },
  };
}

/** Every `kind/key` that a living run uses. */
export async function pinnedEntries(home: string): Promise<Set<string>> {
  const pinned = new Set<string>();
  for (const run of await runFolders(home)) {
    if (await isAbandoned(run)) continue;
    const pins = await unlessMissing(readFile(join(run, PINS), "utf8"));
    const own = new Set<string>();
    for (const line of pins?.split("\n") ?? []) {
      if (line.startsWith(UNPINNED)) own.delete(line.slice(UNPINNED.length));
      else own.add(line);
    }
    for (const entry of own) pinned.add(entry);
  }
  return pinned;
}

async function runFolders(home: string): Promise<string[]> {
  const names = await namesIn(join(home, "runs"));
  return names.filter((name) => RUN_NAME.test(name)).map((name) => join(home, "runs", name));
}

async function sweepAbandonedRuns(home: string, ownFolder: string): Promise<void> {
  for (const [index, run] of (await runFolders(home).catch(() => [])).entries()) {
    try {
      if (!(await isAbandoned(run))) continue;
      const claimed = join(ownFolder, `swept.${index}`);
      await rename(run, claimed);
      await removeTree(claimed).catch(() => rename(claimed, run));
    } catch {
      // Another run swept it first, or it is another user's. Neither is a reason to stop this run.
    }
  }
}
