import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import {
  type ArchiveEntry,
  FIXED_TIME,
  folderEntries,
  isGitFolder,
  rawPathOf,
  TreeWriter,
  treeHash,
  type WalkOptions,
} from "@crossbake/archive";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import type { DirectorySource } from "@crossbake/recipe";
import { type OwnFolders, ownFilesIn } from "./own-folders.ts";

interface CopyOptions extends WalkOptions {
  label: string;
  target?: string;
  /** Gives an entry another time than the fixed one. */
  date?: (entry: ArchiveEntry) => Promise<ArchiveEntry>;
}

/** Copies a folder's contents. Their times are not part of a source's identity, so they must not reach the build. */
export async function copyTree(from: string, root: string, options: CopyOptions): Promise<void> {
  const writer = new TreeWriter(root, options);
  const target = rawPathOf(options.target ?? "");
  writer.makeFolder(target);
  for await (const found of folderEntries(from, options)) {
    const entry = { ...found, modified: FIXED_TIME };
    await writer.write((await options.date?.(entry)) ?? entry, target);
  }
  writer.finish();
}

/** What of a directory source the script sees. Without a `skip`, that is the whole folder. */
export async function viewOf(source: DirectorySource, own: OwnFolders): Promise<WalkOptions> {
  const { path: folder, ignore, followSymlinks, readOnly } = source;
  const rules = [
    readOnly ? undefined : isGitFolder,
    ownFilesIn(source, own),
    ignore && (await (await import("./ignored.ts")).ignoredIn(folder, ignore)),
  ].filter((rule) => rule !== undefined);
  return { followSymlinks, skip: rules.length > 0 ? (path) => rules.some((rule) => rule(path)) : undefined };
}

/** Hashes all that the script sees of `folder`. Git's tree hash would miss empty folders. */
export async function digestOf(folder: string, view?: WalkOptions): Promise<string> {
  const hash = createHash("sha256");
  for await (const { path, type, executable, size, linkTarget, content } of folderEntries(folder, view)) {
    hash.update(JSON.stringify([path, type, type === "file" && executable, size, linkTarget]));
    if (type === "file") for await (const chunk of content) hash.update(chunk);
  }
  return hash.digest("hex");
}

/** The view of a source that is a folder, and has the tree hash that the recipe asks for. */
export async function checkedView(source: DirectorySource, own: OwnFolders): Promise<WalkOptions> {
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
  const view = await viewOf(source, own);
  const actual = source.treeHash && (await treeHash(path, view));
  if (actual === source.treeHash) return view;
  const message = `${path} has the wrong tree hash.\n  expected ${source.treeHash}\n  found    ${actual}`;
  throw new CrossbakeError("hash-mismatch", message, {
    hint: "If you changed the folder on purpose, update treeHash.",
  });
}
