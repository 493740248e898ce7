import { createHash } from "node:crypto";
import { CrossbakeError } from "@crossbake/core";
import { type ArchiveEntry, bytesOf, quotePath, type RawPath } from "./entry.ts";
import { folderEntries, type WalkOptions } from "./walk.ts";

interface OpenTree {
  /** Empty for the root; otherwise it ends in a slash. */
  prefix: RawPath;
  /** Git's record of each child, after the name that it sorts by. */
  children: [sortName: RawPath, record: RawPath][];
}

export function isGitFolder(path: RawPath): boolean {
  return /(^|\/)\.git(\/|$)/.test(path);
}

/** The SHA-1 that git gives this tree. As in git, `.git` and folders without any file are left out. */
export function treeHash(folder: string, options: WalkOptions = {}): Promise<string> {
  const skip = (path: RawPath): boolean => isGitFolder(path) || (options.skip?.(path) ?? false);
  return treeHashOfEntries(folderEntries(folder, { ...options, skip }), folder);
}

/** The same for entries that come depth first, so that only the folders on the way down are held in memory. */
export async function treeHashOfEntries(entries: AsyncIterable<ArchiveEntry>, label: string): Promise<string> {
  const parents: OpenTree[] = [];
  let tree: OpenTree = { prefix: "", children: [] };
  const ascendTo = (path: RawPath): void => {
    while (!path.startsWith(tree.prefix)) {
      const finished = tree;
      tree = parents.pop() ?? tree;
      const name = finished.prefix.slice(tree.prefix.length);
      if (finished.children.length > 0)
        tree.children.push([name, `40000 ${name.slice(0, -1)}\0${hashOfTree(finished)}`]);
    }
  };
  for await (const entry of entries) {
    if (isGitFolder(entry.path)) continue;
    ascendTo(entry.path);
    if (entry.type === "directory") {
      parents.push(tree);
      tree = { prefix: `${entry.path}/`, children: [] };
    } else {
      const name = entry.path.slice(tree.prefix.length);
      tree.children.push([name, `${modeOf(entry, label)} ${name}\0${await hashOfBlob(entry)}`]);
    }
  }
  ascendTo("");
  return bytesOf(hashOfTree(tree)).toString("hex");
}

function modeOf({ type, executable, path }: ArchiveEntry, label: string): string {
  if (type === "symlink") return "120000";
  if (type === "file") return executable ? "100755" : "100644";
  throw new CrossbakeError("special-file", `${quotePath(path)} in ${label} is a socket, a FIFO or a device.`, {
    hint: "Remove it: only files, folders and symbolic links can be hashed and shipped.",
  });
}

async function hashOfBlob({ type, size, linkTarget, content }: ArchiveEntry): Promise<string> {
  if (type === "symlink") return hashOfObject("blob", linkTarget);
  const hash = createHash("sha1").update(`blob ${size}\0`);
  for await (const chunk of content) hash.update(chunk);
  return hash.digest("binary");
}

function hashOfTree({ children }: OpenTree): string {
  const records = children.sort(([left], [right]) => (left < right ? -1 : 1)).map(([, record]) => record);
  return hashOfObject("tree", records.join(""));
}

function hashOfObject(type: string, body: string): string {
  return createHash("sha1").update(`${type} ${body.length}\0${body}`, "latin1").digest("binary");
}
