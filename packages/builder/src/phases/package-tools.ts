import { copyFile } from "node:fs/promises";
import { posix } from "node:path";
import { binariesIn, type EditTools, Tree } from "@crossbake/audit";
import type { ConcretePlatform } from "@crossbake/platform";
import { type Executor, runCaptured, type SandboxConfig } from "@crossbake/sandbox";
import { PATHS, runtimeNamed } from "@crossbake/toolchain";
import type { Materials } from "./materials.ts";
import { SHELL_MOUNT } from "./workspace.ts";

const PACKAGE = "/package";
const RUNTIME_LICENSES = "share/licenses/crossbake-";

/** Runs commands on a package, in a sandbox that the script has not touched. */
async function runOn(
  executor: Executor,
  folder: string,
  layers: readonly string[],
  commands: readonly (readonly string[])[],
): Promise<string> {
  const config = {
    root: layers,
    readOnly: SHELL_MOUNT,
    readWrite: { [PACKAGE]: folder },
    cwd: PACKAGE,
    env: { PATH: `${PATHS.clang}/bin:/usr/bin` },
  };
  return runEach(executor, config, commands);
}

/** Runs every command, whether or not one before it fails. Returns what they printed. */
export async function runEach(
  executor: Executor,
  config: SandboxConfig,
  commands: readonly (readonly string[])[],
): Promise<string> {
  const stdin = commands.flatMap((words) => [words.length, ...words].map((word) => `${word}\0`)).join("");
  return (await runCaptured(executor, { ...config, stdin }, ["/bin/bash", `${PATHS.shell}/run-each.sh`])).output;
}

export function editToolsFor(executor: Executor, rootOf: Materials["rootOf"], folder: string): EditTools {
  return {
    async run(commands, format) {
      const kinds = format === "macho" ? ["root", "clang"] : ["root"];
      return runOn(executor, folder, await rootOf(kinds), commands);
    },
  };
}

/** Adds the shared compiler runtimes that the package needs, with their licences. Returns the runtimes' paths. */
export async function shipRuntimes(
  executor: Materials["executor"],
  tree: Tree,
  platform: ConcretePlatform,
  layers: readonly string[],
  beside: readonly { folder: string }[],
): Promise<string[]> {
  const needed = binariesIn(tree, platform).flatMap(({ image }) => image.needed);
  const names = [...new Set(needed.flatMap(({ name }) => runtimeNamed(name) ?? []))].sort();
  if (names.length === 0) return [];
  // One that fails to arrive is a missing library to the audit.
  const copy = (name: string): string[] => ["cp", "-R", "--remove-destination", `${PATHS.runtimes}/${name}/.`, "."];
  await runOn(executor, tree.folder, [...layers, ...(await executor.layersWith(names))], names.map(copy));
  tree.refresh(tree.entries.map(({ path }) => path));
  await takeDependenciesCopies(tree, beside);
  return tree.files.map(({ path }) => path).filter((path) => runtimeNamed(posix.basename(path)));
}

/** A dependency from another release has another build of a runtime, and one prefix can hold only one. */
async function takeDependenciesCopies(tree: Tree, beside: readonly { folder: string }[]): Promise<void> {
  const theirs = beside.flatMap(({ folder }) => new Tree(folder).files);
  const ofRuntimes = tree.files.filter(({ name, path }) => runtimeNamed(name) || path.startsWith(RUNTIME_LICENSES));
  for (const own of ofRuntimes) {
    const other = theirs.find(({ path }) => path === own.path);
    if (!other || other.equals(own)) continue;
    await copyFile(other.onDisk, own.onDisk);
    tree.refresh([own.path]);
  }
}
