import { CrossbakeError, sha256OfValue } from "@crossbake/core";
import type { Job } from "./job.ts";
import type { Workspace } from "./workspace.ts";

const KIND = "ccache";
/** Plain C compiles so fast that looking it up first costs more than it saves. */
const MODES: Record<string, string> = { "": "c++", "c++": "c++", true: "true", false: "false" };

/** Gives a script the compiler cache of its recipe and platform, which no other recipe can write to. */
export async function mountCcache(
  { context: { store, settings, shards }, spec }: Job,
  workspace: Workspace,
): Promise<void> {
  const setting = process.env.CROSSBAKE_CCACHE?.trim().toLowerCase() ?? "";
  const mode = Object.hasOwn(MODES, setting) ? MODES[setting] : undefined;
  if (mode === undefined) {
    throw new CrossbakeError("bad-setting", `CROSSBAKE_CCACHE is ${JSON.stringify(setting)}.`, {
      hint: "Use true, false or c++.",
      kind: "usage",
    });
  }
  const { recipe, toolchain, script, sdk } = spec;
  if (mode === "false" || settings.force || (mode === "c++" && !recipe.compilers.includes("c++"))) return;
  const key = sha256OfValue([recipe.file, recipe.name, toolchain, shards.identify(script.shards), sdk?.digest]).slice(
    0,
    32,
  );
  workspace.readWrite[workspace.env.CCACHE_DIR ?? ""] = await store.obtain(KIND, key, async () => {});
  await store.forgetSize(KIND, key);
  Object.assign(workspace.env, {
    USE_CCACHE: `${mode === "true"}`,
    CROSSBAKE_CCACHE: mode,
    CCACHE_DEPEND: "1",
    CCACHE_MAXSIZE: "2G",
  });
}
