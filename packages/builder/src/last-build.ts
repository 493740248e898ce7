import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Store } from "@crossbake/store";
import type { KeyInputs } from "./cache-key.ts";
import type { RecipeNode } from "./plan/graph.ts";

const FORMAT_VERSION = 1;

/** What went into the latest good build of a package for a platform. Only `crossbake why` needs it. */
export interface LastBuild {
  key: string;
  /** The recipe's. */
  file: string;
  /** When its run began, in milliseconds since 1970. */
  time: number;
  inputs: KeyInputs;
}

export async function readLastBuild(store: Store, node: RecipeNode): Promise<LastBuild | undefined> {
  try {
    const note = JSON.parse(await readFile(pathOf(store, node), "utf8"));
    return note.formatVersion === FORMAT_VERSION ? note : undefined;
  } catch {
    return undefined;
  }
}

/** A note that cannot be written fails no build. */
export async function noteLastBuild(store: Store, node: RecipeNode, key: string, inputs: KeyInputs): Promise<void> {
  const [path, file] = [pathOf(store, node), node.offer.origin];
  const last = await readLastBuild(store, node);
  if (last?.key === key && last.file === file) return;
  const note = { formatVersion: FORMAT_VERSION, key, file, time: performance.timeOrigin, inputs };
  await mkdir(dirname(path), { recursive: true })
    .then(() => writeFile(path, JSON.stringify(note)))
    .catch(() => {});
}

function pathOf({ home }: Store, { offer, triplet }: RecipeNode): string {
  return join(home, "last-builds", `${offer.name}.${triplet}.json`);
}
