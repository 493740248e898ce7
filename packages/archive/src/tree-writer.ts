import * as fs from "node:fs";
import { basename } from "node:path";
import { CrossbakeError } from "@crossbake/core";
import { type ArchiveEntry, bytesOf, quotePath, type RawPath, rawPathOf } from "./entry.ts";
import { ON_WINDOWS, recall, remember, windowsNameFault } from "./windows-disk.ts";

/** 2000-01-01, for whatever has no time of its own that is the same everywhere. Some tools take time 0 for "missing". */
export const FIXED_TIME = 946_684_800;

/** Leaves room for the root within the 4096 bytes that Linux allows. */
const LONGEST_PATH = 3500;
const LONGEST_NAME = 255;

export interface WriteOptions {
  /** What the user knows the input as. */
  label: string;
  /** Replaces files that were there before, which are otherwise a clash. */
  overwrite?: boolean;
}

/**
 * Writes entries below a root and nowhere else, never through a link. Modes are 755 or 644 whatever the umask.
 * The calls are synchronous because small files are then written several times as fast.
 */
export class TreeWriter {
  readonly #root: RawPath;
  readonly #options: WriteOptions;
  /** Paths known to be real folders. A folder is never replaced, so they stay so. */
  readonly #folders = new Set<RawPath>([""]);
  readonly #written = new Set<RawPath>();

  constructor(root: string, options: WriteOptions) {
    if (fs.mkdirSync(root, { recursive: true }) !== undefined) fs.chmodSync(root, 0o755);
    this.#root = rawPathOf(root);
    this.#options = options;
  }

  /** Writes `entry` within the folder `base` of the root. */
  async write(entry: ArchiveEntry, base: RawPath = ""): Promise<void> {
    const path = this.#resolve(base, entry.path);
    if (entry.type === "special") throw this.#unsafe(path, "is a device, a FIFO, a socket or a sparse file");
    if (entry.type === "directory") return this.#makeFolder(path);
    this.#makeFolder(parentOf(path));
    if (entry.type === "hardlink") return this.#link(path, this.#resolve(base, entry.linkTarget));
    this.#makeRoom(path);
    if (entry.type === "file") return this.#writeFile(path, entry);
    if (entry.linkTarget === "" || entry.linkTarget.includes("\0")) throw this.#unsafe(path, "is a link to no path");
    if (ON_WINDOWS) {
      fs.writeFileSync(this.#onDisk(path), "", { flag: "wx" });
      return remember(this.#onDisk(path), { executable: false, linkTarget: entry.linkTarget });
    }
    fs.symlinkSync(bytesOf(entry.linkTarget), this.#onDisk(path));
    fs.lutimesSync(this.#onDisk(path), FIXED_TIME, FIXED_TIME);
  }

  /** Makes a folder with its parents, unless it is there. */
  makeFolder(path: RawPath): void {
    this.#makeFolder(this.#resolve("", path));
  }

  /** Takes the clock out of the folders' times. */
  finish(): void {
    for (const folder of this.#folders) fs.utimesSync(this.#onDisk(folder), FIXED_TIME, FIXED_TIME);
  }

  #resolve(base: RawPath, path: RawPath): RawPath {
    const parts = `${base}/${path}`.split("/").filter((part) => part !== "" && part !== ".");
    if (/^\/+[^/]/.test(path) || parts.includes(".."))
      throw this.#unsafe(path, "lies outside the folder being unpacked");
    if (path.includes("\0") || path.length > LONGEST_PATH || parts.some((part) => part.length > LONGEST_NAME)) {
      throw this.#unsafe(path.slice(0, 200), "is not a name that a file can have");
    }
    const fault = ON_WINDOWS && parts.map(windowsNameFault).find(Boolean);
    if (fault) throw this.#unsafe(path, fault);
    return parts.join("/");
  }

  #makeFolder(path: RawPath): void {
    if (this.#folders.has(path)) return;
    this.#makeFolder(parentOf(path));
    const existing = this.#existing(path);
    if (existing?.isSymbolicLink())
      throw this.#unsafe(path, "is a symbolic link that other entries would be written through");
    if (existing && !existing.isDirectory()) throw this.#clash(path);
    if (!existing) {
      fs.mkdirSync(this.#onDisk(path));
      fs.chmodSync(this.#onDisk(path), 0o755);
    }
    this.#folders.add(path);
  }

  #makeRoom(path: RawPath): void {
    const existing = this.#existing(path);
    // Within one archive the later entry wins, as with tar.
    if (existing && (existing.isDirectory() || !(this.#written.has(path) || this.#options.overwrite)))
      throw this.#clash(path);
    if (existing) fs.unlinkSync(this.#onDisk(path));
    this.#written.add(path);
  }

  /** macOS and Windows find a file by other spellings of its name too. */
  #existing(path: RawPath): fs.Stats | undefined {
    const status = fs.lstatSync(this.#onDisk(path), { throwIfNoEntry: false });
    if (!status || status.isSymbolicLink() || process.platform === "linux" || path === "") return status;
    const spelt = basename(fs.realpathSync.native(this.#onDisk(path)));
    if (spelt === basename(bytesOf(path).toString())) return status;
    const clash = `${quotePath(path)} and ${JSON.stringify(spelt)} are one name on this disk`;
    throw new CrossbakeError("case-clash", `${this.#options.label} cannot be unpacked: ${clash}.`, {
      hint: "Use a disk that tells letter case apart, or build it with one of the two renamed.",
    });
  }

  #link(path: RawPath, target: RawPath): void {
    if (!this.#written.has(target))
      throw this.#unsafe(path, `is a hard link to ${quotePath(target)}, which is no earlier entry`);
    if (path === target) return;
    this.#makeRoom(path);
    fs.linkSync(this.#onDisk(target), this.#onDisk(path));
    const facts = recall(this.#onDisk(target));
    if (facts) remember(this.#onDisk(path), facts);
  }

  async #writeFile(path: RawPath, { content, executable, modified }: ArchiveEntry): Promise<void> {
    const descriptor = fs.openSync(this.#onDisk(path), "wx");
    try {
      for await (const chunk of content) fs.writeFileSync(descriptor, chunk);
      fs.fchmodSync(descriptor, executable ? 0o755 : 0o644);
      if (ON_WINDOWS) remember(this.#onDisk(path), { executable });
      // Node reads a negative time as "now".
      const time = Number.isFinite(modified) ? Math.max(0, modified) : FIXED_TIME;
      fs.futimesSync(descriptor, time, time);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  #onDisk(path: RawPath): Buffer {
    return bytesOf(`${this.#root}/${path}`);
  }

  #unsafe(path: RawPath, reason: string): CrossbakeError {
    return new CrossbakeError("unsafe-entry", `${this.#options.label} is refused: ${quotePath(path)} ${reason}.`, {
      hint: "Use a copy without that entry, or take the archive as a file source and unpack it in the script.",
    });
  }

  #clash(path: RawPath): CrossbakeError {
    return new CrossbakeError(
      "source-clash",
      `${this.#options.label} holds ${quotePath(path)}, which is already there.`,
      {
        hint: "Give each source a folder of its own with unpackTarget (target for a directory, filename for a file).",
      },
    );
  }
}

function parentOf(path: RawPath): RawPath {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}
