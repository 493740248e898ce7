import { rename } from "node:fs/promises";
import { CrossbakeError, hasErrorCode, reportTask, sha256 } from "@crossbake/core";
import { displayUrl, offlineError, type Store } from "@crossbake/store";
import { git, gitOnline, objectFormatOf } from "./git.ts";
import { isLocal } from "./git-address.ts";

const KIND = "git";

export interface Pin {
  url: string;
  commit: string;
}

/** The ref that keeps a commit in a clone, whatever becomes of the branch that it was on. */
export function pinnedRef(commit: string): string {
  return `refs/pinned/${commit}`;
}

/** Lends the store's bare clone, with the commit in it. If git fails on a clone from an earlier run, a new one is made. */
export function withClone(store: Store, pin: Pin, use: (clone: string) => Promise<void>): Promise<void> {
  const key = sha256(displayUrl(pin.url));
  return store.withLock(`the clone of ${displayUrl(pin.url)}`, async () => {
    const cached = await store.find(KIND, key);
    try {
      if (cached !== undefined) {
        await ensureCommit(store, cached, pin).finally(() => store.forgetSize(KIND, key));
        return await use(cached);
      }
    } catch (error) {
      if (!hasErrorCode(error, "git-failed")) throw error;
    }
    // The old clone stays until the new one is whole: the fault may have been the network's.
    const fresh = await store.temporaryFolder("clone");
    await git(fresh, ["init", "--quiet", "--bare", "--template=", objectFormatOf(pin.commit)]);
    await ensureCommit(store, fresh, pin);
    await store.remove(KIND, key);
    await use(await store.obtain(KIND, key, (staging) => rename(fresh, staging)));
  });
}

async function ensureCommit(store: Store, clone: string, { url, commit }: Pin): Promise<void> {
  const peeled = `${commit}^{commit}`;
  const isThere = (): Promise<boolean> => succeeds(git(clone, ["cat-file", "-e", peeled]));
  const fetch = (...refspecs: string[]): Promise<string> =>
    gitOnline(clone, ["fetch", "--quiet", "--force", "--prune", "--update-shallow", "--", url, ...refspecs]);
  if (!(await isThere())) {
    if (store.offline && !isLocal(url)) throw offlineError(`Commit ${commit} of ${displayUrl(url)}`);
    await reportTask(store.emit, `Fetching ${displayUrl(url)}`, async () => {
      await fetch("refs/heads/*:refs/heads/*", "refs/tags/*:refs/tags/*");
      // A commit on no branch, such as a pull request's, must be asked for by name.
      if ((await isThere()) || ((await succeeds(fetch(commit))) && (await isThere()))) return;
      throw new CrossbakeError("commit-not-found", `${displayUrl(url)} has no commit ${commit}.`, {
        hint: "Check the commit, and that it has been pushed to this repository.",
      });
    });
  }
  await git(clone, ["update-ref", pinnedRef(commit), peeled]);
}

async function succeeds(command: Promise<string>): Promise<boolean> {
  try {
    await command;
    return true;
  } catch (error) {
    if (hasErrorCode(error, "git-failed")) return false;
    throw error;
  }
}
