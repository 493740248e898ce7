import { chmodSync, lstatSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, posix } from "node:path";
import { CrossbakeError, shippedPath } from "@crossbake/core";
import type { SandboxConfig } from "@crossbake/sandbox";
import { environmentOf, PATHS, prefixOf, realPrefixOf, toolchainFiles, type World } from "@crossbake/toolchain";

export const SHELL_MOUNT = { [PATHS.shell]: shippedPath("packages/toolchain/shell") };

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
    readonly layers: readonly string[],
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

  config(): SandboxConfig {
    const own = [PATHS.meta, "/tmp", PATHS.wrappers, PATHS.toolchains].map((path) => [path, this.onHost(path)]);
    return {
      root: this.layers,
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
export function processCount(builds: number): number {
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
