import { randomBytes } from "node:crypto";
import { lstatSync, mkdirSync, renameSync, rmdirSync } from "node:fs";
import { mkdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { ON_WINDOWS } from "@crossbake/archive";
import { CrossbakeError, removeTree, unlessMissing, writeFileAtomically } from "@crossbake/core";
import { withLockAt } from "@crossbake/store";
import { isInnerPath, OWN_FOLDER } from "./receipts.ts";

const LOCK = ".crossbake.lock";
const SCRATCH = `${OWN_FOLDER}/scratch`;
const JOURNAL = `${SCRATCH}/journal.json`;

/** Relative to the prefix. */
interface Steps {
  folders: string[];
  moves: [from: string, to: string][];
}

/** A change to a prefix that happens whole or not at all. It is only renames, listed beforehand, so any run can undo it. */
export class Transaction {
  readonly #steps: Steps = { folders: [], moves: [] };
  readonly #emptied: string[] = [];
  readonly #name = randomBytes(3).toString("hex");
  #count = 0;

  private constructor(readonly prefix: string) {}

  /** Holds the prefix's lock while `plan` lists the steps, and then takes them. */
  static async run<T>(prefix: string, plan: (transaction: Transaction) => Promise<T>): Promise<T> {
    return withLockAt(join(prefix, LOCK), async () => {
      await undo(prefix);
      await mkdir(join(prefix, SCRATCH), { recursive: true });
      await mkdir(join(prefix, OWN_FOLDER, "receipts"), { recursive: true });
      const transaction = new Transaction(prefix);
      try {
        const result = await plan(transaction);
        await transaction.#commit();
        return result;
      } finally {
        await undo(prefix);
        removeIfEmpty(prefix, [OWN_FOLDER, `${OWN_FOLDER}/receipts`]);
      }
    });
  }

  /** An unused path on the prefix's own disk, relative to the prefix. */
  scratchPath(): string {
    return `${SCRATCH}/${this.#name}-${this.#count++}`;
  }

  makeFolder(path: string): void {
    this.#steps.folders.push(path);
  }

  move(from: string, to: string): void {
    this.#steps.moves.push([from, to]);
  }

  remove(path: string): void {
    this.move(path, this.scratchPath());
  }

  removeIfEmpty(folders: readonly string[]): void {
    this.#emptied.push(...folders);
  }

  async #commit(): Promise<void> {
    const at = (path: string): string => join(this.prefix, path);
    await writeFileAtomically(at(JOURNAL), JSON.stringify({ formatVersion: 1, ...this.#steps }));
    const [removals, arrivals] = [true, false].map((isRemoval) =>
      this.#steps.moves.filter(([, to]) => to.startsWith(SCRATCH) === isRemoval),
    );
    for (const [from, to] of removals ?? []) renameSync(at(from), at(to));
    for (const folder of this.#steps.folders) mkdirSync(at(folder), { recursive: true });
    for (const [from, to] of arrivals ?? []) {
      if (lstatSync(at(to), { throwIfNoEntry: false })) throw caseClash(to);
      renameSync(at(from), at(to));
    }
    await rm(at(JOURNAL));
    removeIfEmpty(this.prefix, this.#emptied);
  }
}

/** What is at a path of the prefix. `blocked` where the way there leads through a link or a file. */
export function typeAt(prefix: string, path: string): "absent" | "folder" | "file" | "blocked" {
  const parts = path.split("/");
  for (let length = 1; ; length++) {
    const status = lstatSync(join(prefix, ...parts.slice(0, length)), { throwIfNoEntry: false });
    if (!status) return "absent";
    if (length === parts.length) return status.isDirectory() ? "folder" : "file";
    if (!status.isDirectory()) return "blocked";
  }
}

/** Takes back the steps of a transaction that did not finish. */
async function undo(prefix: string): Promise<void> {
  const text = await unlessMissing(readFile(join(prefix, JOURNAL), "utf8"));
  const { folders = [], moves = [] }: Partial<Steps> = text === undefined ? {} : JSON.parse(text);
  if (![...folders, ...moves.flat()].every(isInnerPath)) {
    throw new CrossbakeError("bad-receipt", `${join(prefix, JOURNAL)} is damaged.`, { hint: "Delete it." });
  }
  const takeBack = (isRemoval: boolean): void => {
    for (const [from, to] of moves.filter(([, to]) => to.startsWith(SCRATCH) === isRemoval)) {
      if (typeAt(prefix, from) === "absent" && typeAt(prefix, to) === "file")
        renameSync(join(prefix, to), join(prefix, from));
    }
  };
  takeBack(false);
  removeIfEmpty(prefix, folders);
  takeBack(true);
  await rm(join(prefix, JOURNAL), { force: true });
  // Windows lets a running program be moved but not deleted. The next transaction takes it away.
  await removeTree(join(prefix, SCRATCH)).catch((error: unknown) => {
    if (!ON_WINDOWS) throw error;
  });
}

/** The plan leaves every place free, so only a disk that ignores letter case finds one taken. */
function caseClash(path: string): CrossbakeError {
  const message = `Two packages hold ${path}, spelt in ways that are one name on this disk. Nothing was changed.`;
  return new CrossbakeError("file-conflict", message, { hint: "Use a disk that tells letter case apart." });
}

function removeIfEmpty(prefix: string, folders: readonly string[]): void {
  for (const folder of folders.toSorted().reverse()) {
    try {
      if (typeAt(prefix, folder) === "folder") rmdirSync(join(prefix, folder));
    } catch {
      // It holds another package's files, or the user's.
    }
  }
}
