import { randomBytes } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { lstat, utimes } from "node:fs/promises";
import { hostname } from "node:os";
import { basename } from "node:path";
import { hasErrorCode, sha256, unlessMissing } from "@crossbake/core";

const HEARTBEAT_MS = 5_000;
const SILENCE_OF_THE_DEAD_MS = 60_000;
const NO_PROC = "unknown";

let pidSpace: string | undefined;

/** A file name that tells any other process whether this one still runs. */
export function newOwnerName(): string {
  return [ownPidSpace(), process.pid, startTimeOf(process.pid) ?? NO_PROC, randomBytes(4).toString("hex")].join("-");
}

/** Whether the process that `path` is named after has ended. */
export async function isAbandoned(path: string): Promise<boolean> {
  const [space, pid, startTime] = basename(path).split("-");
  if (space === ownPidSpace()) return !isRunning(Number(pid), startTime);
  // A process of another container, machine or boot shows only by its heartbeat.
  const status = await unlessMissing(lstat(path));
  return status === undefined || Date.now() - status.mtimeMs > SILENCE_OF_THE_DEAD_MS;
}

/** Keeps `path` fresh until the returned function is called. */
export function startHeartbeat(path: string): () => void {
  const timer = setInterval(() => utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();
  return () => clearInterval(timer);
}

function isRunning(pid: number, startTime: string | undefined): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (!hasErrorCode(error, "EPERM")) return false;
  }
  // Process ids are used again; together with a start time they are not.
  const current = startTimeOf(pid);
  return current === undefined || current === startTime;
}

function startTimeOf(pid: number): string | undefined {
  const status = readProc(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = status?.slice(status.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? "ended" : fields?.[19];
}

/** Names the set of processes within which process ids can be compared. */
function ownPidSpace(): string {
  pidSpace ??= sha256(
    [
      readProc(() => readFileSync("/proc/sys/kernel/random/boot_id", "latin1")) ?? hostname(),
      readProc(() => readlinkSync("/proc/self/ns/pid")),
    ].join(),
  ).slice(0, 12);
  return pidSpace;
}

function readProc(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
