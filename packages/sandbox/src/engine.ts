import { createHash } from "node:crypto";
import { lchownSync, lstatSync, readFileSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { bytesOf, folderEntries, rawPathOf, unpackArchive } from "@crossbake/archive";
import { CrossbakeError, isOnPath, runProgram } from "@crossbake/core";
import type { SandboxConfig } from "./config.ts";

/** The words that start Docker or Podman. */
export type Engine = readonly string[];

/** Podman's default runtime refuses some cgroup layouts that runc accepts. */
const ENGINES: Engine[] = [["docker"], ["podman"], ["podman", "--runtime", "runc"], ["nerdctl"], ["finch"]];

export function installedEngines(): Engine[] {
  const setting = process.env.CROSSBAKE_CONTAINER_ENGINE?.match(/\S+/g);
  return setting ? [setting] : ENGINES.filter((words) => words.every((word) => word.startsWith("-") || isOnPath(word)));
}

export async function engineOutput(engine: Engine, words: readonly string[]): Promise<string> {
  const { status, stdout, stderr } = await runProgram([...engine, ...words]);
  if (status === 0) return stdout.trim();
  const complaint = stderr.trim().split("\n").slice(-3).join("\n");
  throw new CrossbakeError("engine-failed", `${engine[0]} ${words[0]} failed: ${complaint}`, {
    hint: `Check that ${engine[0]} info works for this user.`,
    kind: "host",
  });
}

/** Options under which the files that a run makes belong to the caller, or can be given back by `reclaim`. */
export function userOptions(engine: Engine, { uid = 0, gid = 0 }: SandboxConfig): string[] {
  if (process.getuid?.() === 0) return ["--user", `${uid}:${gid}`];
  // Docker's daemon maps no ids for one container, so there the process has the caller's.
  if (!isPodman(engine)) return ["--user", `${process.getuid?.()}:${process.getgid?.()}`];
  return uid === 0 && gid === 0 ? ["--user", "0:0"] : [`--userns=keep-id:uid=${uid},gid=${gid}`];
}

export function bindOption(source: string, target: string, writable: boolean): string[] {
  const fields = [`source=${source}`, `target=${target}`].map((text) => `"${text.replaceAll('"', '""')}"`);
  return ["--mount", ["type=bind", ...fields, ...(writable ? [] : ["readonly"])].join()];
}

/** Root's containers write with their own ids. Gives root what one wrote since `start`. */
export async function reclaim({ uid = 0, readWrite = {} }: SandboxConfig, start: Date): Promise<void> {
  if (process.getuid?.() !== 0 || uid === 0) return;
  const take = (file: Buffer | string): void => {
    const status = lstatSync(file);
    if (status.uid === uid && status.ctime > start) lchownSync(file, 0, 0);
  };
  for (const folder of Object.values(readWrite).map((path) => resolve(path))) {
    take(folder);
    if (!statSync(folder).isDirectory()) continue;
    for await (const { path } of folderEntries(folder)) take(bytesOf(`${rawPathOf(folder)}/${path}`));
  }
}

/** An engine's default limits can be above this process's own, which only a privileged one could raise. */
export function limitOptions(): string[] {
  // Elsewhere the engine is in a virtual machine, with limits of its own.
  if (process.platform !== "linux") return [];
  const limits = readFileSync("/proc/self/limits", "utf8");
  return Object.entries({ nofile: "open files", nproc: "processes" }).flatMap(([name, label]) => {
    const hard = new RegExp(`^Max ${label} +\\S+ +(\\d+)`, "m").exec(limits)?.[1];
    // Podman lowers its own limit on processes to the number of process ids.
    const most = Math.min(
      Number(hard),
      name === "nproc" ? Number(readFileSync("/proc/sys/kernel/pid_max", "utf8")) : Number.POSITIVE_INFINITY,
    );
    return hard ? [`--ulimit=${name}=${most}:${most}`] : [];
  });
}

/** The image that is `base` with a folder's files on top. It is imported unless the engine has it already. */
export async function importLayer(
  engine: Engine,
  base: string | undefined,
  layer: string,
  scratch: string,
): Promise<string> {
  const hash = createHash("sha256").update(JSON.stringify([base, layer]));
  for await (const entry of folderEntries(layer)) hash.update(JSON.stringify({ ...entry, content: undefined }));
  const image = `localhost/crossbake-root:${hash.digest("hex").slice(0, 32)}`;
  if ((await runProgram([...engine, "image", "inspect", image])).status === 0) return image;
  const owner = isPodman(engine) ? "0:0" : `${process.getuid?.()}:${process.getgid?.()}`;
  await writeFile(join(scratch, "Dockerfile"), `FROM ${base ?? "scratch"}\nCOPY --chown=${owner} . /\n`);
  await engineOutput(engine, ["build", "--quiet", "--file", join(scratch, "Dockerfile"), "--tag", image, layer]);
  return image;
}

/** Unpacks the files of an image that the engine has into `folder`, where they can serve as a sandbox's root. */
export async function exportImage(image: string, folder: string, scratch: string): Promise<void> {
  let failure: unknown = new CrossbakeError("engine-failed", "This machine has no docker or podman.", {
    hint: "Install one, or name it in CROSSBAKE_CONTAINER_ENGINE.",
    kind: "host",
  });
  for (const engine of installedEngines()) {
    const container = await engineOutput(engine, ["create", "--pull", "never", "--", image, "true"]).catch(
      (error: unknown) => {
        failure = error;
      },
    );
    if (!container) continue;
    try {
      await engineOutput(engine, ["export", "--output", join(scratch, "root.tar"), container]);
    } finally {
      await runProgram([...engine, "rm", container]);
    }
    return unpackArchive(join(scratch, "root.tar"), folder, { label: image });
  }
  throw failure;
}

function isPodman([program = ""]: Engine): boolean {
  return program.includes("podman");
}
