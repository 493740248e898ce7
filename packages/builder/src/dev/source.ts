import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { basename, isAbsolute, join, posix, resolve } from "node:path";
import { CrossbakeError, runProgram, unlessMissing } from "@crossbake/core";
import type { Recipe, Source } from "@crossbake/recipe";
import { checkoutTarget, fetchSources, unpackSources } from "@crossbake/sources";
import type { Store } from "@crossbake/store";

/** The folder that `--source` stands for: a working tree, or a checkout of `REF`, `REPOSITORY#REF` or a bare repository. */
export async function sourceFolder(store: Store, recipe: Recipe, given: string, cwd: string): Promise<string> {
  const path = resolve(cwd, given);
  const isFolder = (await unlessMissing(stat(path)))?.isDirectory();
  const isBare = ["HEAD", "objects", "refs"].every((name) => existsSync(join(path, name)));
  if (isFolder && !isBare) return path;
  const [, named, ref = given] = isFolder ? [given, given, "HEAD"] : (/^(.+)[#@]([^#@{]+)$/s.exec(given) ?? []);
  const [first] = recipe.sources;
  const own = first?.type === "git" && isAbsolute(first.url) ? [first.url] : [];
  for (const repository of named ? [resolve(cwd, named)] : [...own, cwd, recipe.folder]) {
    const words = ["rev-parse", "--absolute-git-dir", "--verify", "--end-of-options", `${ref}^{commit}`];
    const { status, stdout } = await runProgram(["git", "-C", repository, ...words]);
    const [url = "", commit = ""] = stdout.trim().split("\n");
    if (status !== 0) continue;
    const [fetched] = await fetchSources(store, {
      sources: [{ type: "git", url, commit, unpackTarget: "", submodules: false }],
    });
    if (fetched) return fetched.path;
  }
  throw new CrossbakeError("source-not-found", `${given} is neither a folder nor a git commit.`, {
    hint: "Give --source a folder, a ref of the current repository, or REPOSITORY#REF.",
    kind: "usage",
  });
}

/** Where the script expects a source's files, relative to the source folder. */
export async function placeOf(store: Store, source: Source | undefined, fallback: string): Promise<string> {
  if (source?.type === "directory") return source.target;
  if (source?.type === "git") return checkoutTarget(source);
  if (source?.type !== "archive") return basename(fallback);
  // Only the archive knows the name of its top folder.
  return store.withTemporaryFolder("archive", async (folder) => {
    await unpackSources(await fetchSources(store, { sources: [{ ...source, unpackTarget: "" }] }), folder);
    const [top, ...others] = await readdir(folder, { withFileTypes: true });
    return top?.isDirectory() && others.length === 0 ? posix.join(source.unpackTarget, top.name) : source.unpackTarget;
  });
}
