import * as fs from "node:fs";
import { CrossbakeError, hasErrorCode } from "@crossbake/core";
import { chunksOf, takingTurns } from "./chunks.ts";
import { type ArchiveEntry, bytesOf, quotePath, type RawPath, rawPathOf } from "./entry.ts";
import { statusOf } from "./windows-disk.ts";

export interface WalkOptions {
  /** Shows what each link points at in its place. */
  followSymlinks?: boolean;
  /** Leaves out an entry, and all that is below it. */
  skip?: (path: RawPath) => boolean;
}

/** A folder's entries, depth first, sorted by the bytes of their names, each folder before its contents. */
export function folderEntries(folder: string, options: WalkOptions = {}): AsyncGenerator<ArchiveEntry, void> {
  const root = rawPathOf(folder);
  const onDisk = (path: RawPath): Buffer => bytesOf(`${root}/${path}`);
  const flags = fs.constants.O_RDONLY | (options.followSymlinks ? 0 : fs.constants.O_NOFOLLOW);

  function* walk(prefix: RawPath, ancestors: string[]): Generator<ArchiveEntry, void> {
    for (const name of fs.readdirSync(onDisk(prefix), "latin1").sort()) {
      const path = prefix + name;
      if (options.skip?.(path)) continue;
      const status = options.followSymlinks ? statusOfTarget(onDisk(path), path) : fs.lstatSync(onDisk(path));
      const { type, mode, modified, size, linkTarget } = statusOf(onDisk(path), undefined, status);
      yield {
        path,
        type,
        executable: (mode & 0o100) !== 0,
        modified,
        size,
        linkTarget,
        content: takingTurns(chunksOf({ file: onDisk(path), start: 0, length: size }, flags)),
      };
      if (!status.isDirectory()) continue;
      const identity = options.followSymlinks ? fs.realpathSync.native(onDisk(path), "latin1") : path;
      if (ancestors.includes(identity)) throw unfollowable(path);
      yield* walk(`${path}/`, [...ancestors, identity]);
    }
  }

  function statusOfTarget(file: Buffer, path: RawPath): fs.Stats {
    try {
      return fs.statSync(file);
    } catch (error) {
      throw hasErrorCode(error, "ENOENT", "ENOTDIR", "ELOOP") ? unfollowable(path) : error;
    }
  }

  function unfollowable(path: RawPath): CrossbakeError {
    return new CrossbakeError(
      "bad-symlink",
      `The link ${quotePath(path)} in ${folder} leads nowhere, or in a circle.`,
      {
        hint: "Mend or remove the link, or leave followSymlinks off.",
      },
    );
  }

  return takingTurns(walk("", []));
}
