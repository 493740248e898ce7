import { chmodSync, lstatSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, posix } from "node:path";
import { CrossbakeError, shippedPath } from "@crossbake/core";
import type { Executor, SandboxConfig } from "@crossbake/sandbox";
import { type FetchedSource, unpackSources } from "@crossbake/sources";
import { environmentOf, PATHS, prefixOf, realPrefixOf, toolchainFiles, type World } from "@crossbake/toolchain";
import type { BuildSpec } from "../spec.ts";
import type { Logbook } from "./logbook.ts";

export const SHELL_MOUNT = { [PATHS.shell]: shippedPath("packages/toolchain/shell") };

/** A workspace that is laid out, and the way to run commands in it. */
export interface Site {
  workspace: Workspace;
  executor: Executor;
  config: SandboxConfig;
  logs: Logbook;
}

/** How scripts are to behave. It changes no tarball. */
export interface Manner {
  verbose: boolean;
  /** How many builds share the machine. */
  concurrency: number;
}

/** A /workspace that outlives the build. */
export interface KeptWorkspace {
  folder: string;
  /** Brings its sources up to date. `surroundings` is what make cannot see change: the toolchain and the dependencies. */
  laySources(workspace: Workspace, sources: readonly FetchedSource[], surroundings: unknown): Promise<void>;
}

export function openWorkspace(
  { recipe, toolchain, sdk, script }: BuildSpec,
  purpose: World["purpose"],
  { folder, kept }: { folder: string; kept?: string },
  { verbose, concurrency }: Manner,
): Workspace {
  const world: World = {
    toolchain,
    name: recipe.name,
    purpose,
    emulated: purpose === "test" || script.emulated,
    macosSdk: sdk !== undefined,
    verbose,
    nproc: processCount(concurrency),
  };
  const workspace = new Workspace(folder, world, kept);
  if (sdk) workspace.readOnly[PATHS.macosSdk] = sdk.folder;
  return workspace;
}

/** The host's side of one script's sandbox. Once a script has run, every path in it may be a planted link. */
export class Workspace {
  /** More mounts, by their path in the sandbox. */
  readonly readOnly: Record<string, string> = {};
  readonly readWrite: Record<string, string> = {};
  readonly env: Record<string, string>;
  readonly #workspace: string;

  /** `folder` is empty. `keptWorkspace` stands for /workspace, and holds at most the sources of an earlier run. */
  constructor(
    readonly folder: string,
    readonly world: World,
    keptWorkspace?: string,
  ) {
    this.#workspace = keptWorkspace ?? join(folder, "workspace");
    this.env = environmentOf(world);
    for (const path of [PATHS.meta, "/tmp", PATHS.sources, PATHS.hostPrefix]) makeFolder(this.onHost(path));
    makeFolder(this.prefix);
    if (world.purpose === "build") {
      symlinkSync(posix.relative(PATHS.workspace, realPrefixOf(world.toolchain)), this.onHost(PATHS.prefix));
    }
    const made = new Set<string>();
    for (const [path, file] of toolchainFiles(world)) {
      const onHost = this.onHost(path);
      if (!made.has(dirname(onHost))) made.add(makeFolder(dirname(onHost)));
      if ("linkTo" in file) symlinkSync(file.linkTo, onHost);
      else writeFileSync(onHost, file.text, { mode: file.executable ? 0o755 : 0o644 });
    }
  }

  /** The real folder of `$prefix`. */
  get prefix(): string {
    const { purpose, toolchain } = this.world;
    return this.onHost(purpose === "build" ? realPrefixOf(toolchain) : prefixOf(this.world));
  }

  onHost(path: string): string {
    const inWorkspace = path.startsWith(`${PATHS.workspace}/`);
    return inWorkspace ? join(this.#workspace, path.slice(PATHS.workspace.length)) : join(this.folder, path);
  }

  /** Unpacks the sources into `folder`, and mounts those that are read-only. */
  async laySources(sources: readonly FetchedSource[], folder = this.onHost(PATHS.sources)): Promise<void> {
    for (const { hostPath, target } of await unpackSources(sources, folder)) {
      this.readOnly[posix.join(PATHS.sources, target)] = hostPath;
    }
  }

  config(root: readonly string[]): SandboxConfig {
    const own = [PATHS.meta, "/tmp", PATHS.wrappers, PATHS.toolchains].map((path) => [path, this.onHost(path)]);
    return {
      root,
      readOnly: { ...SHELL_MOUNT, ...this.readOnly },
      readWrite: { [PATHS.workspace]: this.#workspace, ...Object.fromEntries(own), ...this.readWrite },
      env: this.env,
      cwd: PATHS.sources,
      hostname: "crossbake",
    };
  }

  /** Throws unless the prefix is still the real folder that it was, after which the host may read it. */
  checkPrefix(): void {
    const typeOf = (path: string): string => {
      const status = lstatSync(path, { throwIfNoEntry: false });
      return status?.isDirectory() ? "folder" : "other";
    };
    const isSound = [dirname(this.prefix), this.prefix].every((path) => typeOf(path) === "folder");
    if (isSound && typeOf(this.onHost(PATHS.prefix)) !== "folder") return;
    throw new CrossbakeError("bad-prefix", "The script removed or replaced $prefix itself.", {
      hint: 'Install into it. To empty it, remove "$prefix"/*.',
    });
  }
}

/**
 * How many processes a script should run at once. All builds together get twice the processors:
 * enough that one's serial configure is filled by another's compiling, and few enough for the memory.
 */
function processCount(builds: number): number {
  const setting = process.env.CROSSBAKE_NPROC;
  if (!setting) return Math.ceil(availableParallelism() * Math.min(1, 2 / builds));
  if (/^\s*[1-9]\d{0,3}\s*$/.test(setting)) return Number(setting);
  throw new CrossbakeError("bad-setting", `CROSSBAKE_NPROC is ${JSON.stringify(setting)}.`, {
    hint: "Give a whole number of processes, from 1 up.",
    kind: "usage",
  });
}

/** Whatever the umask, since a script can copy a folder's mode. */
function makeFolder(path: string): string {
  mkdirSync(path, { recursive: true });
  chmodSync(path, 0o755);
  return path;
}
