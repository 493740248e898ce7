import { constants } from "node:fs";
import { lstat, open, readdir } from "node:fs/promises";
import { join } from "node:path";

/** The end of a file that a script could have replaced by a link or a FIFO. Empty if it cannot be read. */
export async function readEnd(path: string, bytes: number): Promise<string> {
  try {
    const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      const { size } = await file.stat();
      const length = Math.min(size, bytes);
      const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, size - length);
      return buffer.toString("utf8", 0, bytesRead);
    } finally {
      await file.close();
    }
  } catch {
    return "";
  }
}

/** The files of this name that lie at most `depth` folders down, the nearest first. It follows no link. */
export async function filesCalled(name: string, folder: string, depth: number): Promise<string[]> {
  const found: string[] = [];
  let folders = (await lstat(folder).catch(() => undefined))?.isDirectory() ? [folder] : [];
  for (let level = 0; level <= depth; level++) {
    const below: string[] = [];
    for (const parent of folders) {
      for (const entry of await readdir(parent, { withFileTypes: true }).catch(() => [])) {
        if (entry.isDirectory()) below.push(join(parent, entry.name));
        else if (entry.name === name) found.push(join(parent, name));
      }
    }
    folders = below;
  }
  return found;
}
