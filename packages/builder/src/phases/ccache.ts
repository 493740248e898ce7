import { CrossbakeError, sha256OfValue } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import type { BuildSpec } from "../spec.ts";
import type { Workspace } from "./workspace.ts";

const KIND = "ccache";
/** Plain C compiles so fast that looking it up first costs more than it saves. */
const MODES: Record<string, string> = { "": "c++", "c++": "c++", true: "true", false: "false" };

interface CacheOwner {
  store: Store;
  spec: BuildSpec;
  /** Those of the script's root. */
  shardIds: Record<string, string>;
  isForced: boolean;
}

/** Gives a script the compiler cache of its recipe and platform, which no other recipe can write to. */
export async function mountCcache(
  workspace: Workspace,
  { store, spec, shardIds, isForced }: CacheOwner,
): Promise<void> {
  const setting = process.env.CROSSBAKE_CCACHE?.trim().toLowerCase() ?? "";
  const mode = Object.hasOwn(MODES, setting) ? MODES[setting] : undefined;
  if (mode === undefined) {
    throw new CrossbakeError("bad-setting", `CROSSBAKE_CCACHE is ${JSON.stringify(setting)}.`, {
      hint: "Use true, false or c++.",
      kind: "usage",
    });
  }
  const { recipe, toolchain, sdk } = spec;
  if (mode === "false" || isForced || (mode === "c++" && !recipe.compilers.includes("c++"))) return;
  const key = sha256OfValue([recipe.file, recipe.name, toolchain, shardIds, sdk?.digest]).slice(0, 32);
  workspace.readWrite[workspace.env.CCACHE_DIR ?? ""] = await store.obtain(KIND, key, async () => {});
  await store.forgetSize(KIND, key);
  Object.assign(workspace.env, {
    USE_CCACHE: `${mode === "true"}`,
    CROSSBAKE_CCACHE: mode,
    CCACHE_DEPEND: "1",
    CCACHE_MAXSIZE: "2G",
  });
}
