import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Tree } from "@crossbake/audit";
import { CrossbakeError, type Emit, sha256OfFile } from "@crossbake/core";

/** The folders of the two halves. The second is merged into the first. */
export const SIDES = ["x86_64", "aarch64"] as const;
const HEADER = /\.(h|hh|hpp|hxx)$/;
const SHOWN = 10;

type Entry = Tree["entries"][number];

/** Merges all but the machine code. Returns the paths of that. */
export async function mergeTrees(folder: string, emit: Emit): Promise<string[]> {
  const [intel, arm] = [new Tree(join(folder, SIDES[0])), new Tree(join(folder, SIDES[1]))];
  const paths = [...new Set([...intel.entries, ...arm.entries].map(({ path }) => path))];
  const [binaries, clashes, thin]: [string[], string[], string[]] = [[], [], []];
  for (const path of paths) {
    // Below a clash, the first half may have a link where the second has a folder.
    if (clashes.some((clash) => path.startsWith(`${clash}/`))) continue;
    const [left, right] = [intel.own(path), arm.own(path)];
    if (!left || !right) {
      if (isMachO(left ?? right)) thin.push(path);
      if (right?.type === "directory") await mkdir(join(intel.folder, path));
      else if (right) await rename(right.onDisk, join(intel.folder, path));
    } else if (isMachO(left) && isMachO(right)) binaries.push(path);
    else if (await areAlike(left, right)) continue;
    else if (HEADER.test(path) && left.type === "file" && right.type === "file") await joinHeaders(left, right);
    else clashes.push(path);
  }
  if (clashes.length > 0) {
    const message = `These files differ between the two builds, and cannot be joined: ${listed(clashes)}.`;
    throw new CrossbakeError("builds-differ", message, {
      hint: "Have the script make them alike, give each a name of its own, or remove them.",
    });
  }
  if (thin.length > 0) emit({ type: "warning", message: `Only one kind of Mac has ${listed(thin)}.` });
  return binaries;
}

function isMachO(entry: Entry | undefined): boolean {
  const content = entry?.content;
  const machines = content?.type === "binary" ? content.images : content?.type === "archive" ? content.machines : [];
  return machines[0]?.format === "macho";
}

async function areAlike(left: Entry, right: Entry): Promise<boolean> {
  if (left.type !== right.type || left.linkTarget !== right.linkTarget) return false;
  return left.type !== "file" || (await sha256OfFile(left.onDisk)) === (await sha256OfFile(right.onDisk));
}

/** A compiler reads a header once for each architecture, so one file can hold both. */
async function joinHeaders(intel: Entry, arm: Entry): Promise<void> {
  const text = async ({ onDisk }: Entry): Promise<string> =>
    (await readFile(onDisk, "latin1")).replace(/^\xef\xbb\xbf/, "");
  const both = `#if defined(__aarch64__)\n${await text(arm)}\n#else\n${await text(intel)}\n#endif\n`;
  await writeFile(intel.onDisk, both, "latin1");
}

function listed(paths: readonly string[]): string {
  return paths.slice(0, SHOWN).join(", ") + (paths.length > SHOWN ? ` and ${paths.length - SHOWN} more` : "");
}
