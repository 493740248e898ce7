import { isBuiltin } from "node:module";
import { dirname, extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { CrossbakeError, sha256OfFile } from "@crossbake/core";
import type { BuildFailure, Loader, Plugin } from "esbuild";
import { invalidRecipe } from "./problem.ts";
import * as recipeApi from "./recipe-api.ts";
import { readRecipeText } from "./recipe-text.ts";

/** A recipe and the neighbours that it imports, as one ES module. */
export interface CompiledRecipe {
  code: string;
  /** Its sources are relative to the recipe's folder. */
  sourceMap: string;
  /** The SHA-256 of every file that went in, by path. */
  inputs: Record<string, string>;
}

/** The global through which compiled recipes reach the running Crossbake. */
export const BRIDGE = "__crossbakeRecipeBridge";
export const API_MODULE = `export const { ${Object.keys(recipeApi).sort().join(", ")} } = ${BRIDGE}.api;`;

const LOADERS: Record<string, Loader> = { ".ts": "ts", ".mts": "ts", ".js": "js", ".mjs": "js", ".json": "json" };

export async function compileRecipe(file: string): Promise<CompiledRecipe> {
  const { build } = await import("esbuild");
  const inputs: Record<string, string> = {};
  try {
    const { outputFiles } = await build({
      entryPoints: [file],
      absWorkingDir: dirname(file),
      outfile: "recipe.js",
      write: false,
      bundle: true,
      format: "esm",
      platform: "node",
      target: "node20",
      sourcemap: "external",
      sourcesContent: false,
      // A tsconfig.json further up belongs to some other project.
      tsconfigRaw: {},
      define: { "import.meta": "__importMeta", console: `${BRIDGE}.console` },
      logLevel: "silent",
      logOverride: { "duplicate-object-key": "error" },
      plugins: [recipePlugin(inputs)],
    });
    const output = (suffix: string): string => outputFiles.find(({ path }) => path.endsWith(suffix))?.text ?? "";
    return { code: output(".js"), sourceMap: output(".map"), inputs };
  } catch (error) {
    throw compileError(error, file);
  }
}

function recipePlugin(inputs: Record<string, string>): Plugin {
  return {
    name: "recipe",
    setup(build) {
      build.onResolve({ filter: /^crossbake$/ }, () => ({ path: "crossbake", namespace: "package" }));
      build.onLoad({ filter: /^/, namespace: "package" }, () => ({ contents: API_MODULE }));

      // Installed packages stay where they are: bundled, they would lose their own files and addons.
      build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData === "resolving" || isBuiltin(path)) return undefined;
        const found = await build.resolve(path, { kind, resolveDir, pluginData: "resolving" });
        if (!/[\\/]node_modules[\\/]/.test(found.path)) return undefined;
        inputs[found.path] = await sha256OfFile(found.path);
        return { path: pathToFileURL(found.path).href, external: true };
      });

      build.onLoad({ filter: /^/, namespace: "file" }, async ({ path }) => {
        // Hashed first: an edit in between then makes the cached copy look stale, never fresh.
        inputs[path] = await sha256OfFile(path);
        const loader = LOADERS[extname(path).toLowerCase()];
        if (!loader) return undefined;
        const text = await readRecipeText(path);
        return { contents: loader === "json" ? text : withImportMeta(text, path), loader };
      });
    },
  };
}

/** Gives each file its own `import.meta`, on its first line so that line numbers hold. */
function withImportMeta(text: string, path: string): string {
  if (!text.includes("import.meta")) return text;
  const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
  return `const __importMeta = ${JSON.stringify(meta)};${text.replace(/^#!/, "//")}`;
}

function compileError(error: unknown, file: string): unknown {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (!first) return error;
  if (first.detail instanceof CrossbakeError) return first.detail;
  const { location, notes } = first;
  const place = location ? `${resolve(dirname(file), location.file)}:${location.line}` : file;
  const suggestion = notes.find(({ text }) => text.startsWith("Did you mean"))?.text;
  const problem = first.text.replace("package:crossbake", "crossbake");
  return invalidRecipe(place, `${problem}.`, suggestion ?? "Correct that line of the recipe.", error);
}
