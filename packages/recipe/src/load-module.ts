import { Console } from "node:console";
import { SourceMap } from "node:module";
import { dirname, resolve } from "node:path";
import { CrossbakeError, messageOf } from "@crossbake/core";
import { BRIDGE, type CompiledRecipe, compileRecipe } from "./compile.ts";
import { compileThroughCache } from "./compile-cache.ts";
import { invalidRecipe } from "./problem.ts";
import * as api from "./recipe-api.ts";

let modulesRun = 0;

const bridge = {
  api,
  // Standard output may be a JSON document, so what a recipe prints goes beside the progress.
  get console(): Console {
    return new Console(process.stderr);
  },
};

/** Runs a TypeScript or JavaScript recipe and gives its default export. */
export async function runRecipeModule(file: string, cacheFolder: string | undefined): Promise<unknown> {
  const compiled = await (cacheFolder ? compileThroughCache(file, cacheFolder) : compileRecipe(file));
  Object.defineProperty(globalThis, BRIDGE, { value: bridge, configurable: true });
  // The name marks the recipe's stack frames, and makes Node run the same text afresh.
  const name = `crossbake-recipe-${++modulesRun}`;
  const source = Buffer.from(`${compiled.code}\n//# sourceURL=${name}\n`);
  let exported: unknown;
  try {
    const module = await import(`data:text/javascript;base64,${source.toString("base64")}`);
    exported = await module.default;
  } catch (error) {
    const hint = (error instanceof CrossbakeError && error.hint) || "The recipe threw this while it was being read.";
    const problem = messageOf(error).replace(/data:text\/javascript;base64,[\w+/=]+/g, file);
    throw invalidRecipe(placeOf(error, name, compiled, file), problem, hint, error);
  }
  if (exported !== undefined) return exported;
  throw invalidRecipe(file, "there is no default export.", "End the file with `export default defineRecipe({ … })`.");
}

/** The file and line of the innermost stack frame that is the recipe's own. */
function placeOf(error: unknown, name: string, { sourceMap }: CompiledRecipe, file: string): string {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const [, line, column] = new RegExp(String.raw`${name}:(\d+):(\d+)`).exec(stack) ?? [];
  if (line === undefined) return file;
  const entry = new SourceMap(JSON.parse(sourceMap)).findEntry(Number(line) - 1, Number(column) - 1);
  if (!("originalSource" in entry)) return file;
  return `${resolve(dirname(file), entry.originalSource)}:${entry.originalLine + 1}`;
}
