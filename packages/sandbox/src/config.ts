import { statSync } from "node:fs";
import { posix, resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import { CrossbakeError } from "@crossbake/core";

export type ForeignArchitecture = "i686" | "aarch64" | "arm" | "powerpc64le" | "riscv64";

/** Everything that a sandboxed process can see. What is not named here does not exist for it. */
export interface SandboxConfig {
  /** Folders that are merged into `/`, the lowest first. They are never written to. */
  root: readonly string[];
  /** Paths of the host, by the path at which they appear. */
  readOnly?: Readonly<Record<string, string>>;
  readWrite?: Readonly<Record<string, string>>;
  /** Paths that each get an empty tmpfs. */
  inMemory?: readonly string[];
  /** The whole environment. */
  env?: Readonly<Record<string, string>>;
  /** Defaults to `/`. */
  cwd?: string;
  /** Words that go before every command. */
  entrypoint?: readonly string[];
  /** Both default to 0. On the host, new files belong to the caller. */
  uid?: number;
  gid?: number;
  /** Defaults to `sandbox`. */
  hostname?: string;
  /** Shares the host's network. Defaults to false, which leaves a private loopback. */
  network?: boolean;
  /** Keeps changes to the root for later runs of this executor on the same `root`. Such runs take turns. */
  persist?: boolean;
  /** Static emulators on the host, through which programs of other architectures start. */
  emulators?: Readonly<Partial<Record<ForeignArchitecture, string>>>;
  /** Defaults to no input. */
  stdin?: "inherit" | string | Readable;
  /** Output that has no stream is dropped. One stream for both keeps their order. Streams are not ended. */
  stdout?: "inherit" | Writable;
  stderr?: "inherit" | Writable;
  /** Ends every process of the run. */
  signal?: AbortSignal;
}

export interface SandboxResult {
  /** The command's exit status, or 128 plus the number of the signal that ended it. */
  status: number;
}

export type RunnerName = "userns" | "privileged" | "container";

export interface Executor {
  readonly runner: RunnerName;
  /** Resolves once every process of the run has ended. Throws `sandbox-failed` where the command never started. */
  run(config: SandboxConfig, command: readonly string[]): Promise<SandboxResult>;
  /** Drops the changes that `persist` kept. */
  close(): Promise<void>;
}

export interface Mount {
  path: string;
  /** Absent for a tmpfs. */
  hostPath?: string;
  writable: boolean;
}

/** All mounts as one list, each mount after those that it lies in. */
export function mountsOf({ readOnly = {}, readWrite = {}, inMemory = [] }: SandboxConfig): Mount[] {
  const listed = (map: Readonly<Record<string, string>>, writable: boolean): Mount[] =>
    Object.entries(map).map(([path, hostPath]) => ({ path, hostPath: resolve(hostPath), writable }));
  const mounts = [
    ...inMemory.map((path) => ({ path, writable: true })),
    ...listed(readWrite, true),
    ...listed(readOnly, false),
  ];
  return mounts.sort((left, right) => left.path.length - right.path.length);
}

export function checkConfig(config: SandboxConfig, command: readonly string[]): void {
  const { root, env = {}, entrypoint = [], cwd = "/", hostname = "" } = config;
  const mounts = mountsOf(config);
  if (!Array.isArray(root) || root.length === 0) throw invalid("`root` lists no folder");
  if (entrypoint.length + command.length === 0) throw invalid("there is no command");
  const paths = [cwd, ...mounts.map(({ path }) => path)];
  // Arguments reach bubblewrap apart by NULs, so one inside a value would start an option.
  const words = [...root, ...paths, hostname, ...Object.entries(env).flat(), ...entrypoint, ...command];
  if (words.some((word) => word.includes("\0"))) throw invalid("a value holds a NUL character");
  const relative = paths.find((path) => !posix.isAbsolute(path));
  if (relative !== undefined) throw invalid(`the path ${JSON.stringify(relative)} is not absolute`);
  const badName = Object.keys(env).find((name) => !/^[^=]+$/.test(name));
  if (badName !== undefined) throw invalid(`${JSON.stringify(badName)} cannot name a variable`);
  const missing = [...root, ...mounts.flatMap(({ hostPath }) => hostPath ?? [])].find(
    (path) => !statSync(path, { throwIfNoEntry: false }),
  );
  if (missing !== undefined) throw invalid(`${missing} does not exist`);
}

function invalid(problem: string): CrossbakeError {
  return new CrossbakeError("bad-sandbox-config", `The sandbox cannot be set up: ${problem}.`, {
    hint: "See docs/sandbox.md for the fields.",
    kind: "usage",
  });
}
