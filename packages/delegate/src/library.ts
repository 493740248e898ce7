import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { BuildReport, BuildSettings } from "@crossbake/builder";
import { CrossbakeError, type ErrorKind } from "@crossbake/core";
import type { Recipe } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";
import { findDelegate } from "./choose.ts";
import { documentOf } from "./document.ts";
import { readOnHost } from "./recipes.ts";
import { runDelegated } from "./run.ts";

const KINDS: Record<number, ErrorKind> = { 2: "usage", 3: "host" };

/** `buildTarballs` on the Linux side. Each of `settings` but `cwd` is an option of `crossbake build`. */
export async function buildDelegated(
  store: Store,
  recipes: Recipe[],
  triplets: readonly string[],
  { cwd, out, ...settings }: BuildSettings,
): Promise<BuildReport> {
  // A recipe that is a value has no file, and a command line has to name one.
  const file = join(await store.temporaryFolder("recipe"), "build_tarballs.json");
  await writeFile(file, "");
  const { writes, ...read } = await readOnHost(store, { file, recipes, triplets, cwd });
  const options = Object.entries({ ...settings, offline: store.offline, json: true }).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === true ? [flag] : value ? [`${flag}=${value}`] : [];
  });
  const ending = await runDelegated(store, await findDelegate(store), {
    ...{ ...read, writes: [...writes, out], cwd, output: "quiet" },
    words: (place) => ["build", ...options, "--out", place(out), "--", place(file), ...triplets],
  });
  const report = documentOf<BuildReport>(ending);
  if (!report.error || report.builds.length > 0) return report;
  const { code, message, hint } = report.error;
  throw new CrossbakeError(code, message, { hint, kind: KINDS[ending.status] });
}
