import { readFile } from "node:fs/promises";
import { formatSize } from "@crossbake/archive";
import { PATHS } from "@crossbake/toolchain";
import type { BuildSettings } from "./types.ts";

export type Bounds = Pick<BuildSettings, "memory" | "processes">;

/** Where bounded.py says which bound was hit. */
export const VERDICT_FILE = `${PATHS.meta}/bound-hit`;
/** How shells, make, ninja, GCC, clang, cargo and go say that a child got SIGKILL. */
const KILLED = /\bKilled\b|\bSIGKILL\b|signal: killed|\bError 137\b|\bcode=137\b/;
const FEWER_AT_ONCE = "run fewer compilers at once with CROSSBAKE_NPROC";

/** Why a script ended before its time. */
export interface Ending {
  /** Follows "The script". */
  words: string;
  remedy: string;
}

export function withinBounds({ memory = 0, processes = 0 }: Bounds, command: readonly string[]): string[] {
  const watcher = ["/usr/bin/python3", "-I", `${PATHS.shell}/bounded.py`, `${memory}`, `${processes}`];
  return [...(memory || processes ? watcher : []), ...command];
}

export function boundHit(verdict: string, { memory, processes }: Bounds): Ending | undefined {
  if (verdict === "memory" && memory) {
    const words = `took more than the ${formatSize(memory)} that --memory allows`;
    return { words, remedy: `Raise --memory, or ${FEWER_AT_ONCE}.` };
  }
  if (verdict !== "processes" || !processes) return undefined;
  const words = `ran more than the ${processes} processes that --processes allows`;
  return { words, remedy: `Raise --processes, or ${FEWER_AT_ONCE}.` };
}

/** How many processes the kernel has killed for want of memory, on the whole machine. */
export async function killsForMemory(): Promise<number> {
  return Number(/^oom_kill (\d+)/m.exec(await readFile("/proc/vmstat", "utf8").catch(() => ""))?.[1]);
}

/** The count alone could be another program's, and the log alone could mean any kill. */
export async function killedForMemory(killsBefore: number, status: number, log: string): Promise<Ending | undefined> {
  if (!((await killsForMemory()) > killsBefore && (status === 137 || KILLED.test(log)))) return undefined;
  return {
    words: "lost a process that the kernel killed for want of memory",
    remedy: `Give the machine or its container more memory, or ${FEWER_AT_ONCE} or --jobs.`,
  };
}
