import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { FIXED_TIME, folderEntries, isGitFolder, rawPathOf, TreeWriter, treeHash } from "@crossbake/archive";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import type { DirectorySource } from "@crossbake/recipe";

interface CopyOptions {
  label: string;
  target?: string;
  followSymlinks?: boolean;
  skip?: typeof isGitFolder;
}

/** Copies a folder's contents. Their times are not part of a source's identity, so they must not reach the build. */
export async function copyTree(from: string, root: string, options: CopyOptions): Promise<void> {
  const writer = new TreeWriter(root, options);
  const target = rawPathOf(options.target ?? "");
  writer.makeFolder(target);
  for await (const entry of folderEntries(from, options))
    await writer.write({ ...entry, modified: FIXED_TIME }, target);
  writer.finish();
}

/** What of a directory source the script sees. A copy leaves `.git` out; a mount cannot. */
export function viewOf({ followSymlinks, readOnly }: DirectorySource): Pick<CopyOptions, "followSymlinks" | "skip"> {
  return { followSymlinks, skip: readOnly ? undefined : isGitFolder };
}

/** Hashes all that the script sees of `folder`. Git's tree hash would miss empty folders. */
export async function digestOf(source: DirectorySource, folder = source.path): Promise<string> {
  const hash = createHash("sha256");
  for await (const { path, type, executable, size, linkTarget, content } of folderEntries(folder, viewOf(source))) {
    hash.update(JSON.stringify([path, type, type === "file" && executable, size, linkTarget]));
    if (type === "file") for await (const chunk of content) hash.update(chunk);
  }
  return hash.digest("hex");
}

export async function checkDirectory(source: DirectorySource): Promise<void> {
  const { path, followSymlinks } = source;
  if (!(await unlessMissing(stat(path)))?.isDirectory()) {
    throw new CrossbakeError("not-found", `The directory source ${path} is not a folder.`, {
      hint: "Check the path, which is relative to the recipe file.",
    });
  }
  if (source.readOnly && followSymlinks) {
    throw new CrossbakeError(
      "bad-source",
      `The directory source ${path} is mounted, so its links cannot be followed.`,
      {
        hint: "Leave out either readOnly or followSymlinks.",
        kind: "usage",
      },
    );
  }
  const actual = source.treeHash && (await treeHash(path, { followSymlinks }));
  if (actual === source.treeHash) return;
  const message = `${path} has the wrong tree hash.\n  expected ${source.treeHash}\n  found    ${actual}`;
  throw new CrossbakeError("hash-mismatch", message, {
    hint: "If you changed the folder on purpose, update treeHash.",
  });
}
