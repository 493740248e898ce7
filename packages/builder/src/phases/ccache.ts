import { treeHash } from "@crossbake/archive";
import { CrossbakeError, sha256OfValue } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { PATHS } from "@crossbake/toolchain";
import type { BuildSpec } from "../spec.ts";
import type { Workspace } from "./workspace.ts";

const KIND = "ccache";
const MODES: Record<string, string> = { "": "true", "c++": "c++", true: "true", false: "false" };
const MAX_SIZE = "2G";
const FOLDERS = { go: "/root/.gocache", rust: "/root/.sccache" };

interface CacheOwner {
  store: Store;
  spec: BuildSpec;
  /** Those of the script's root. */
  shardIds: Record<string, string>;
  isForced: boolean;
}

/** Gives a script the compiler caches of its recipe and platform, which no other recipe can write to. */
export async function mountCcache(
  workspace: Workspace,
  { store, spec, shardIds, isForced }: CacheOwner,
): Promise<void> {
  const mode = readMode();
  if (mode === "false" || isForced) return;
  const { recipe, toolchain, sdk } = spec;
  const mount = async (folder: string, env: Record<string, string>, ...more: unknown[]): Promise<void> => {
    const key = sha256OfValue([recipe.file, recipe.name, toolchain, shardIds, sdk?.digest, ...more]).slice(0, 32);
    workspace.readWrite[folder] = await store.obtain(KIND, key, async () => {});
    await store.forgetSize(KIND, key);
    Object.assign(workspace.env, env);
  };
  if (mode === "c++" ? recipe.compilers.includes("c++") : recipe.compilers.length > 0) {
    const env = {
      // Scripts for BinaryBuilder add a ccache of their own on seeing this.
      USE_CCACHE: `${mode === "true" && Boolean(process.env.CROSSBAKE_CCACHE?.trim())}`,
      CROSSBAKE_CCACHE: mode,
      CCACHE_MAXSIZE: MAX_SIZE,
    };
    await mount(workspace.env.CCACHE_DIR ?? "", env);
  }
  // Cargo's own folder goes by files' times, which sources do not keep. Sccache goes by their contents.
  if (recipe.compilers.includes("rust")) {
    const env = { SCCACHE_DIR: FOLDERS.rust, SCCACHE_CACHE_SIZE: MAX_SIZE, SCCACHE_SERVER_UDS: "/tmp/sccache" };
    const OTHER_FILES_DIGEST = (await digestWithout(/\.rs$/, workspace, spec)) ?? "";
    await mount(FOLDERS.rust, { ...env, OTHER_FILES_DIGEST, RUSTC_WRAPPER: `${PATHS.shell}/rustc-cache.sh` }, "rust");
  }
  if (recipe.compilers.includes("go")) {
    // Go's cache does not notice a change to the headers that cgo includes.
    const unseen = recipe.compilers.includes("c") ? await digestWithout(/\.go$/, workspace, spec) : "";
    if (unseen !== undefined) await mount(FOLDERS.go, { GOCACHE: FOLDERS.go }, "go", unseen);
  }
}

/** A hash of all that the script has but the files that a cache `sees`. Undefined where that cannot be listed. */
async function digestWithout(sees: RegExp, workspace: Workspace, { recipe }: BuildSpec): Promise<string | undefined> {
  if (recipe.network || recipe.sources.some((source) => source.type === "directory" && source.readOnly))
    return undefined;
  const skip = (path: string): boolean => sees.test(path);
  const folders = [workspace.onHost(PATHS.sources), workspace.prefix, workspace.onHost(PATHS.hostPrefix)];
  return sha256OfValue([recipe.script, await Promise.all(folders.map((folder) => treeHash(folder, { skip })))]);
}

function readMode(): string {
  const setting = process.env.CROSSBAKE_CCACHE?.trim().toLowerCase() ?? "";
  const mode = Object.hasOwn(MODES, setting) ? MODES[setting] : undefined;
  if (mode !== undefined) return mode;
  throw new CrossbakeError("bad-setting", `CROSSBAKE_CCACHE is ${JSON.stringify(setting)}.`, {
    hint: "Use true, false or c++.",
    kind: "usage",
  });
}
