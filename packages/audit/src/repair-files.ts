import { constants, lstatSync } from "node:fs";
import { chmod, copyFile, mkdir, rename, rm, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { replaceAtomically } from "@crossbake/core";
import type { Repair } from "./check.ts";

/**
 * Carries out a repair that needs no tool, and returns the paths that it changed.
 * Every path comes from a scan that followed no link, and nothing runs in the sandbox meanwhile.
 */
export async function repairFile(
  root: string,
  path: string,
  repair: Exclude<Repair, { type: "edit" }>,
): Promise<string[]> {
  const file = join(root, path);
  switch (repair.type) {
    case "delete":
      await rm(file);
      return [path];
    case "make-executable":
      await unshare(file);
      await chmod(file, 0o755);
      return [path];
    case "write":
      await replaceAtomically(file, async (temporary) => {
        await writeFile(temporary, repair.latin1, { encoding: "latin1", flag: "wx" });
        await chmod(temporary, lstatSync(file).mode & 0o777);
      });
      return [path];
    case "link":
      await rm(join(root, repair.at), { force: true });
      await symlink(repair.target, join(root, repair.at));
      return [repair.at];
    case "add":
      await copyFile(repair.from.onDisk, join(root, repair.at), constants.COPYFILE_EXCL);
      return [repair.at];
    case "move":
      await mkdir(dirname(join(root, repair.to)), { recursive: true });
      await rename(file, join(root, repair.to));
      // Renaming one hard link onto another leaves both.
      await rm(file, { force: true });
      return [path, repair.to];
    case "copy":
      await rm(file);
      for (const [to, { onDisk }] of repair.files) {
        await mkdir(dirname(join(root, to)), { recursive: true });
        await copyFile(onDisk, join(root, to), constants.COPYFILE_EXCL);
      }
      return [path];
  }
}

/** Gives a hard link bytes of its own, since its twin in another folder needs another rpath. */
export async function unshare(file: string): Promise<void> {
  if (lstatSync(file).nlink > 1) await replaceAtomically(file, (temporary) => copyFile(file, temporary));
}
