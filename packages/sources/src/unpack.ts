import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import {
  type ArchiveEntry,
  chunksOf,
  FIXED_TIME,
  rawPathOf,
  TreeWriter,
  takingTurns,
  unpackArchive,
} from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";
import { withOutputsOlder } from "./build-outputs.ts";
import { copyTree } from "./directory.ts";
import type { FetchedSource } from "./fetch.ts";
import { checkoutTarget } from "./git-address.ts";

/** A `readOnly` directory source, for the build to mount. */
export interface SourceMount {
  hostPath: string;
  /** Relative to the source folder, where it exists as an empty, real folder. Empty for the source folder itself. */
  target: string;
}

/** Lays the sources out in `srcdir`, in the recipe's order. */
export async function unpackSources(fetched: readonly FetchedSource[], srcdir: string): Promise<SourceMount[]> {
  const mounts: SourceMount[] = [];
  const folders = new TreeWriter(srcdir, { label: "A read-only source's target" });
  for (const { source, label, path } of fetched) {
    if (source.type === "archive") await unpackArchive(path, srcdir, { label, target: source.unpackTarget });
    else if (source.type === "file") await copyFile(path, srcdir, source.filename, label);
    else if (source.type === "git") await copyTree(path, srcdir, { label, target: checkoutTarget(source) });
    else if (source.readOnly) mounts.push({ hostPath: path, target: source.target });
    else await copyTree(path, srcdir, { label, target: source.target, date: withOutputsOlder });
  }
  for (const { target } of mounts) folders.makeFolder(rawPathOf(target));
  folders.finish();
  for (const mount of mounts) await refuseHiding(mount, mounts, srcdir);
  return mounts;
}

async function copyFile(file: string, srcdir: string, filename: string, label: string): Promise<void> {
  const { size } = await stat(file);
  const entry: ArchiveEntry = {
    path: rawPathOf(filename),
    type: "file",
    executable: false,
    modified: FIXED_TIME,
    size,
    linkTarget: "",
    content: takingTurns(chunksOf({ file, start: 0, length: size })),
  };
  const writer = new TreeWriter(srcdir, { label });
  await writer.write(entry);
  writer.finish();
}

async function refuseHiding(mount: SourceMount, mounts: SourceMount[], srcdir: string): Promise<void> {
  const isShared = mounts.some((other) => other !== mount && other.target === mount.target);
  if (!isShared && (await readdir(join(srcdir, mount.target))).length === 0) return;
  const message = `Mounting ${mount.hostPath} at ${join("srcdir", mount.target)} would hide another source.`;
  throw new CrossbakeError("source-clash", message, { hint: "Give the readOnly source a target of its own." });
}
