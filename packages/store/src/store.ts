import { constants, existsSync } from "node:fs";
import { appendFile, chmod, copyFile, lstat, mkdir, rename, rm } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { type Emit, removeTree, sha256, sha256OfFile, unlessMissing } from "@crossbake/core";
import { hashMismatch, normaliseSha256 } from "./checksum.ts";
import { defaultHome, EVICTION_LOCK, FILE_KIND, pathIn, prepareHome } from "./layout.ts";
import { withLockAt } from "./lock.ts";
import type { RemoteCache, RemoteOptions } from "./remote.ts";
import { type Run, startRun } from "./run.ts";

/** Puts a question to the user, where there is one to ask. */
export type Ask = (question: string) => Promise<string>;

export interface StoreOptions {
  home?: string;
  offline?: boolean;
  /** A cache that machines share. */
  remote?: RemoteOptions;
  emit: Emit;
  ask?: Ask;
}

export async function openStore({ home, offline = false, remote, emit, ask }: StoreOptions): Promise<Store> {
  const folder = home === undefined ? defaultHome() : resolve(home);
  const shared = remote && !offline ? new (await import("./remote.ts")).RemoteCache(remote, emit) : undefined;
  await prepareHome(folder);
  return new Store(folder, offline, emit, await startRun(folder), shared, ask);
}

/** Kinds and keys are words of letters, digits and `_.+@=~-`. Whatever is found or made is safe from eviction until `close`. */
export class Store {
  readonly home: string;
  readonly offline: boolean;
  readonly emit: Emit;
  readonly ask: Ask | undefined;
  readonly remote: RemoteCache | undefined;
  readonly #run: Run;
  readonly #pins = new Map<string, Promise<void>>();
  readonly #counted = new Set<string>();
  readonly #verified = new Set<string>();

  constructor(home: string, offline: boolean, emit: Emit, run: Run, remote?: RemoteCache, ask?: Ask) {
    this.ask = ask;
    this.remote = remote;
    this.home = home;
    this.offline = offline;
    this.emit = emit;
    this.#run = run;
  }

  /** Excludes every other holder of `name`, in this process or another. Not re-entrant. */
  withLock<T>(name: string, work: () => Promise<T>): Promise<T> {
    return withLockAt(this.#lockFolder(name), work, () =>
      this.emit({ type: "warning", message: `Waiting for another run of Crossbake, which is busy with ${name}.` }),
    );
  }

  /** A private folder on the store's disk. It goes at `close`, or with a later run if this one is killed. */
  temporaryFolder(label: string): Promise<string> {
    return this.#run.temporaryFolder(label);
  }

  async withTemporaryFolder<T>(label: string, work: (folder: string) => Promise<T>): Promise<T> {
    const folder = await this.temporaryFolder(label);
    try {
      return await work(folder);
    } finally {
      await removeTree(folder);
    }
  }

  /** Only looks: it neither keeps the entry from eviction nor counts as a use. */
  has(kind: string, key: string): boolean {
    return existsSync(pathIn(this.home, "entries", kind, key));
  }

  async find(kind: string, key: string): Promise<string | undefined> {
    const path = pathIn(this.home, "entries", kind, key);
    await this.#pin(`${kind}/${key}`);
    if (!existsSync(path)) return undefined;
    await this.#countUse(kind, key);
    return path;
  }

  /** The entry's folder. If there is none, one caller among all processes fills `staging`, which then becomes it. */
  async obtain(kind: string, key: string, make: (staging: string) => Promise<void>): Promise<string> {
    const create = (): Promise<string> =>
      this.withTemporaryFolder(kind, async (folder) => {
        const staging = join(folder, "entry");
        await mkdir(staging);
        await chmod(staging, 0o755);
        await make(staging);
        await makeMovable(staging);
        return this.#admit(staging, kind, key);
      });
    const found = await this.find(kind, key);
    return found ?? this.withLock(`${kind}/${key}`, async () => (await this.find(kind, key)) ?? create());
  }

  /** Removes an entry whether or not it is in use, as a damaged one must be. It vanishes at once, never by halves. */
  async remove(kind: string, key: string): Promise<void> {
    await this.withTemporaryFolder("removed", (trash) => this.moveOut(kind, key, join(trash, "entry")));
  }

  /** Takes an entry out of the store by renaming it to `destination`, in a temporary folder. */
  async moveOut(kind: string, key: string, destination: string): Promise<void> {
    const path = pathIn(this.home, "entries", kind, key);
    this.#verified.delete(path);
    await unlessMissing(makeMovable(path).then(() => rename(path, destination)));
    for (const area of ["uses", "sizes"] as const) await rm(pathIn(this.home, area, kind, key), { force: true });
  }

  /** For an entry that has grown in place, as a clone does. */
  forgetSize(kind: string, key: string): Promise<void> {
    return rm(pathIn(this.home, "sizes", kind, key), { force: true });
  }

  /** The stored file with this hash. Its bytes are checked once in each run, and a damaged file is dropped. */
  async findFile(hash: string): Promise<string | undefined> {
    const key = normaliseSha256(hash);
    const path = await this.find(FILE_KIND, key);
    if (path === undefined || this.#verified.has(path)) return path;
    const actual = await unlessMissing(sha256OfFile(path));
    if (actual === undefined) return undefined;
    if (actual === key) {
      this.#verified.add(path);
      return path;
    }
    this.emit({ type: "warning", message: `The stored file ${path} was damaged, and will be fetched again.` });
    await this.remove(FILE_KIND, key);
    return undefined;
  }

  /**
   * Stores a file if it has the expected hash. A file in a temporary folder of the store is moved; any other is copied.
   * `origin` says in the error where the bytes came from.
   */
  async addFile(path: string, expectedSha256: string, origin = path): Promise<string> {
    const key = normaliseSha256(expectedSha256);
    if (!resolve(path).startsWith(join(this.home, "runs") + sep)) {
      return this.withTemporaryFolder("copy", async (folder) => {
        await copyFile(path, join(folder, key), constants.COPYFILE_FICLONE);
        return this.addFile(join(folder, key), key, origin);
      });
    }
    const actual = await sha256OfFile(path);
    if (actual !== key) throw await hashMismatch({ origin, file: path, expected: key, actual });
    await chmod(path, 0o444);
    await this.#pin(`${FILE_KIND}/${key}`);
    const stored = await this.#admit(path, FILE_KIND, key);
    this.#verified.add(stored);
    return stored;
  }

  /** Says that this run has done with these entries, which may then be evicted. */
  async release(kind: string, keys: readonly string[]): Promise<void> {
    const entries = keys.map((key) => `${kind}/${key}`);
    for (const entry of entries) this.#pins.delete(entry);
    await this.#run.unpin(entries);
  }

  async close(): Promise<void> {
    await this.remote?.close();
    await this.#run.end();
  }

  async #admit(staged: string, kind: string, key: string): Promise<string> {
    const path = pathIn(this.home, "entries", kind, key);
    await mkdir(dirname(path), { recursive: true });
    await this.forgetSize(kind, key);
    await rename(staged, path);
    await this.#countUse(kind, key);
    return path;
  }

  #pin(entry: string): Promise<void> {
    // Eviction reads the pins under its lock. So either it sees this pin, or this run sees the lock and waits it out.
    const pinned =
      this.#pins.get(entry) ??
      this.#run.pin(entry).then(async () => {
        if (existsSync(this.#lockFolder(EVICTION_LOCK))) await this.withLock(EVICTION_LOCK, async () => {});
      });
    this.#pins.set(entry, pinned);
    return pinned;
  }

  /** One byte for each run: the file's size counts the uses and its time is the last one, with no lock needed. */
  async #countUse(kind: string, key: string): Promise<void> {
    const tally = pathIn(this.home, "uses", kind, key);
    if (this.#counted.has(tally)) return;
    this.#counted.add(tally);
    await mkdir(dirname(tally), { recursive: true });
    await appendFile(tally, ".");
  }

  #lockFolder(name: string): string {
    return join(this.home, "locks", `${name.replace(/[^\w-]/g, "_").slice(0, 80)}.${sha256(name).slice(0, 16)}`);
  }
}

/** Moving a folder rewrites its `..`, which takes write permission. */
async function makeMovable(path: string): Promise<void> {
  const status = await lstat(path);
  if (status.isDirectory() && (status.mode & 0o700) !== 0o700) await chmod(path, status.mode | 0o700);
}
