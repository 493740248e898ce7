import { readFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { sha256, writeFileAtomically } from "@crossbake/core";
import { API_MODULE, type CompiledRecipe, compileRecipe } from "./compile.ts";

/** Part of an entry's name, so that other versions of Crossbake keep entries of their own. */
const FORMAT_VERSION = 1;

/** Compiles a recipe unless `folder` holds the result: starting esbuild costs more than the rest of a cached build. */
export async function compileThroughCache(file: string, folder: string): Promise<CompiledRecipe> {
  const entry = join(folder, sha256(`${FORMAT_VERSION}\0${API_MODULE}\0${file}`));
  const cached = readFreshEntry(entry);
  if (cached) return cached;
  const compiled = await compileRecipe(file);
  const body = JSON.stringify(compiled);
  try {
    await mkdir(folder, { recursive: true });
    await writeFileAtomically(entry, `${sha256(body)}\n${body}`);
  } catch {
    // A full or read-only cache only costs time.
  }
  return compiled;
}

/** Synchronous, which for such small files is several times faster. */
function readFreshEntry(entry: string): CompiledRecipe | undefined {
  try {
    const [checksum, body = ""] = readFileSync(entry, "utf8").split("\n");
    if (checksum !== sha256(body)) return undefined;
    const compiled: CompiledRecipe = JSON.parse(body);
    const isFresh = Object.entries(compiled.inputs).every(([path, hash]) => sha256(readFileSync(path)) === hash);
    return isFresh ? compiled : undefined;
  } catch {
    // The entry, or one of its inputs, is gone.
    return undefined;
  }
}
