import { readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { unpackArchive } from "@crossbake/archive";
import { CrossbakeError, isOnPath, runProgram, sha256 } from "@crossbake/core";
import type { SandboxConfig } from "./config.ts";

/** The words that start Docker or Podman. */
export type Engine = readonly string[];

/** Podman's default runtime refuses some cgroup layouts that runc accepts. */
const ENGINES: Engine[] = [["docker"], ["podman"], ["podman", "--runtime", "runc"]];
/** Any range will do: no process or file of a run has these ids. */
const SPARE_IDS = 200_000;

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

/** Options under which the files that a run makes belong to the caller. */
export function userOptions(engine: Engine, { uid = 0, gid = 0 }: SandboxConfig): string[] {
  const [ownUid, ownGid] = [process.getuid?.() ?? 0, process.getgid?.() ?? 0];
  // Docker's daemon maps no ids for one container, so there the process has the caller's.
  if (!isPodman(engine)) return ["--user", `${ownUid}:${ownGid}`];
  if (uid === 0 && gid === 0) return ["--user", "0:0"];
  if (ownUid !== 0) return [`--userns=keep-id:uid=${uid},gid=${gid}`];
  const map = (option: string, id: number): string[] => [
    `--${option}=${id}:0:1`,
    ...(id > 0 ? [`--${option}=0:${SPARE_IDS}:${id}`] : []),
  ];
  return ["--user", `${uid}:${gid}`, ...map("uidmap", uid), ...map("gidmap", gid)];
}

/** An engine's default limits can be above this process's own, which only a privileged one could raise. */
export function limitOptions(): string[] {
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
  const listing = await runProgram(["find", layer, "-printf", "%P %y %m %s %T@ %l\\n"]);
  const image = `localhost/crossbake-root:${sha256([base, layer, listing.stdout].join("\0")).slice(0, 32)}`;
  if ((await runProgram([...engine, "image", "inspect", image])).status === 0) return image;
  const owner = isPodman(engine) ? "0:0" : `${process.getuid?.()}:${process.getgid?.()}`;
  await writeFile(join(scratch, "Dockerfile"), `FROM ${base ?? "scratch"}\nCOPY --chown=${owner} . /\n`);
  await engineOutput(engine, ["build", "--quiet", "--file", join(scratch, "Dockerfile"), "--tag", image, layer]);
  return image;
}

/** Unpacks a container image's files into `folder`, where they can serve as a sandbox's root. */
export async function exportImage(image: string, folder: string, scratch: string): Promise<void> {
  let failure: unknown = new CrossbakeError("engine-failed", "This machine has no docker or podman.", {
    hint: "Install one, or name it in CROSSBAKE_CONTAINER_ENGINE.",
    kind: "host",
  });
  for (const engine of installedEngines()) {
    const container = await engineOutput(engine, ["create", "--", image, "true"]).catch((error: unknown) => {
      failure = error;
    });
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
