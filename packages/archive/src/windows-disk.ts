import { isUtf8 } from "node:buffer";
import { lstatSync, readlinkSync, type Stats } from "node:fs";
import { resolve } from "node:path";
import { bytesOf, type RawPath } from "./entry.ts";

export const ON_WINDOWS = process.platform === "win32";

/** Each of these is refused by Windows, or taken for another file than the one that is named. */
const NAME_FAULTS: [RegExp, string][] = [
  [/\\/, "holds a backslash, which Windows takes for a slash"],
  [/:/, "holds a colon, which on Windows names a drive or a stream"],
  [/[<>"|?*]|[^ -\xff]/, "holds a character that no name on Windows can have"],
  [/[. ]$/, "has a name that ends in a dot or a space, which Windows drops"],
  [/^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)(\d|\xc2[\xb9\xb2\xb3])) *(\.|$)/i, "is a device's name on Windows"],
  [/^[^.]{1,6}~\d{1,6}(\.[^.]{1,3})?$/, "could be the short name of another file on Windows"],
];

/** Why Windows cannot have a file or a folder of this name. */
export function windowsNameFault(name: RawPath): string | undefined {
  if (!isUtf8(bytesOf(name))) return "is not UTF-8, as a name on Windows has to be";
  return NAME_FAULTS.find(([pattern]) => pattern.test(name))?.[1];
}

interface Remembered {
  executable: boolean;
  linkTarget?: RawPath;
}

/**
 * Windows has no execute bits, and links only for some users. A link is unpacked there as an empty file, and both
 * facts are kept here, so that this process reads a tree back as it would be anywhere else.
 */
const remembered = new Map<string, Remembered>();

export function remember(file: Buffer, facts: Remembered): void {
  remembered.set(resolve(file.toString()), facts);
}

export function recall(file: Buffer | string): Remembered | undefined {
  return ON_WINDOWS ? remembered.get(resolve(file.toString())) : undefined;
}

export interface FileStatus {
  type: "file" | "directory" | "symlink" | "special";
  mode: number;
  /** 0 for all but files. */
  size: number;
  linkTarget: RawPath;
  /** Seconds since 1970. */
  modified: number;
}

/** What is at a path. `unknownMode` is for a file on Windows that was not unpacked by this process. */
export function statusOf(file: Buffer | string, unknownMode = 0o644, status: Stats = lstatSync(file)): FileStatus {
  const plain = { mode: status.mode, size: 0, linkTarget: "", modified: status.mtimeMs / 1000 };
  if (status.isDirectory()) return { ...plain, type: "directory" };
  if (status.isSymbolicLink()) return { ...plain, type: "symlink", linkTarget: readlinkSync(file, "latin1") };
  if (!status.isFile()) return { ...plain, type: "special" };
  if (!ON_WINDOWS) return { ...plain, type: "file", size: status.size };
  const facts = recall(file);
  if (facts?.linkTarget !== undefined) return { ...plain, type: "symlink", linkTarget: facts.linkTarget };
  return { ...plain, type: "file", size: status.size, mode: facts ? (facts.executable ? 0o755 : 0o644) : unknownMode };
}
