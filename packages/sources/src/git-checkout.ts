import { realpath, rm } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, removeTree } from "@crossbake/core";
import type { GitSource } from "@crossbake/recipe";
import { displayUrl, type Store } from "@crossbake/store";
import { git, objectFormatOf } from "./git.ts";
import { submoduleUrl } from "./git-address.ts";
import { type Pin, pinnedRef, withClone } from "./git-clone.ts";
import { resolvePointers } from "./lfs.ts";

/**
 * Fills `folder` with a commit's files and a `.git` that holds its history and the tags within that history.
 * Later commits, this machine's paths and the time are kept out, since a script could copy them into its output.
 */
export async function checkOut(
  store: Store,
  source: Pin & Pick<GitSource, "submodules" | "lfs">,
  folder: string,
): Promise<void> {
  const gitDir = join(folder, ".git");
  const ref = pinnedRef(source.commit);
  await withClone(store, source, async (clone) => {
    await removeTree(gitDir);
    await git(gitDir, ["init", "--quiet", "--template=", objectFormatOf(source.commit)]);
    // Fetching hashes every object anew, so damage to the clone shows here.
    await git(gitDir, ["fetch", "--quiet", "--update-shallow", "--", clone, `${ref}:${ref}`]);
  });
  await git(gitDir, ["config", "core.bare", "false"]);
  await git(gitDir, [`--work-tree=${folder}`, "checkout", "--quiet", "--detach", ref]);
  // The index now holds times and inode numbers; read afresh, it holds none.
  for (const name of ["index", "FETCH_HEAD"]) await rm(join(gitDir, name), { force: true });
  await git(gitDir, ["read-tree", "HEAD"]);
  if (source.lfs !== false) await resolvePointers(store, source.url, folder);
  if (!source.submodules) return;
  for (const { path, ...pin } of await submodulesOf(gitDir, source.url)) {
    const inner = join(await realpath(folder), path);
    if ((await realpath(inner)) !== inner) throw badSubmodule(source.url, path, "lies behind a symbolic link");
    await checkOut(store, { ...source, ...pin }, inner);
  }
}

async function submodulesOf(gitDir: string, parentUrl: string): Promise<(Pin & { path: string })[]> {
  const tree = (await git(gitDir, ["ls-tree", "-r", "-z", "--full-tree", "HEAD"])).split("\0");
  const links = tree.flatMap((line) => [...line.matchAll(/^160000 commit (\w+)\t(.*)$/gs)]);
  if (links.length === 0) return [];
  const hasList = tree.some((line) => line.endsWith("\t.gitmodules"));
  const listing = hasList
    ? await git(gitDir, ["config", "-z", "--no-includes", "--blob", "HEAD:.gitmodules", "--list"])
    : "";
  const settings = [...listing.matchAll(/submodule\.([^\n\0]*)\.(path|url|update)\n([^\0]*)\0/g)];
  return links.flatMap(([, commit = "", path = ""]) => {
    const name = settings.find(([, , key, value]) => key === "path" && value?.replace(/\/$/, "") === path)?.[1];
    const [url, update] = ["url", "update"].map(
      (wanted) => settings.findLast(([, owner, key]) => key === wanted && owner === name)?.[3],
    );
    if (update === "none") return [];
    if (url === undefined) throw badSubmodule(parentUrl, path, "has no address in .gitmodules");
    return { path, commit, url: submoduleUrl(parentUrl, url) };
  });
}

function badSubmodule(parentUrl: string, path: string, reason: string): CrossbakeError {
  return new CrossbakeError(
    "bad-submodule",
    `The submodule ${JSON.stringify(path)} of ${displayUrl(parentUrl)} ${reason}.`,
    {
      hint: "Leave submodules off, and add those that you need as sources of their own.",
    },
  );
}
