/**
 * A path's bytes, one to a character (Latin-1). File names need not be valid UTF-8, and these strings
 * sort as git and tar sort names.
 */
export type RawPath = string;

export interface ArchiveEntry {
  path: RawPath;
  /** `special` is a device, a FIFO or anything else that is not unpacked. */
  type: "file" | "directory" | "symlink" | "hardlink" | "special";
  executable: boolean;
  /** Seconds since 1970. */
  modified: number;
  size: number;
  linkTarget: RawPath;
  /** Readable only until the next entry is asked for. */
  content: AsyncIterable<Uint8Array>;
}

export function rawPathOf(text: string): RawPath {
  return Buffer.from(text).toString("latin1");
}

export function bytesOf(path: RawPath): Buffer {
  return Buffer.from(path, "latin1");
}

/** For messages. */
export function quotePath(path: RawPath): string {
  return JSON.stringify(bytesOf(path).toString());
}
