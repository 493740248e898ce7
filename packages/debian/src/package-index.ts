import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { CrossbakeError, removeTree, reportTask, sha256OfFile, sha256OfValue, unlessMissing } from "@crossbake/core";
import { displayUrl, offlineError, type Store } from "@crossbake/store";
import { type Apt, complaintOf, hostHasApt, withApt } from "./apt.ts";
import { debianMirrors } from "./mirror.ts";

const SUITE = "trixie";
const HOST_KEYRINGS = ["gpg", "pgp"].map((extension) => `/usr/share/keyrings/debian-archive-keyring.${extension}`);
const KEY_HINT =
  "Install or upgrade the package debian-archive-keyring, or set CROSSBAKE_DEBIAN_KEYRING to a file with Debian 13's archive key.";

/** Stands for the index of source packages where an architecture is expected. */
export const SOURCES = "source";

/** The indexes that each open store has already refreshed. */
const refreshed = new WeakMap<Store, Set<string>>();

/** Lends an apt that knows one of Debian 13's signed indexes, and no other. */
export async function withIndex<T>(store: Store, architecture: string, work: (apt: Apt) => Promise<T>): Promise<T> {
  if (!hostHasApt()) {
    throw new CrossbakeError(
      "apt-missing",
      "Looking up a package in Debian's index needs apt, which this machine lacks.",
      {
        hint: "Do this step on a machine with apt. Files that are already locked need only CROSSBAKE_DEBIAN_MIRROR.",
        kind: "host",
      },
    );
  }
  const [mirror] = await debianMirrors();
  const keyring = findKeyring();
  const key = `${architecture}-${sha256OfValue([mirror, SUITE, await sha256OfFile(keyring)]).slice(0, 16)}`;
  const state = await store.obtain("apt", key, async () => {});
  const native = architecture === SOURCES ? "amd64" : architecture;
  const options = {
    "APT::Architecture": native,
    "APT::Architectures": native,
    "Dir::State::lists": join(state, "lists"),
  };
  return store.withLock(`Debian's index ${key}`, () =>
    withApt(store, options, async (apt) => {
      const type = architecture === SOURCES ? "deb-src" : "deb";
      await writeFile(join(apt.folder, "sources.list"), `${type} [signed-by=${keyring}] ${mirror} ${SUITE} main\n`);
      const done = refreshed.get(store) ?? new Set();
      if (!done.has(key)) await refresh(store, apt, state, `Debian 13's ${architecture} index`, mirror);
      await store.forgetSize("apt", key);
      refreshed.set(store, done.add(key));
      return work(apt);
    }),
  );
}

function findKeyring(): string {
  const configured = process.env.CROSSBAKE_DEBIAN_KEYRING;
  const candidates = configured ? [resolve(configured)] : HOST_KEYRINGS;
  const keyring = candidates.find((path) => existsSync(path));
  if (keyring !== undefined && /[\s,\]#%"]/.test(keyring)) {
    throw new CrossbakeError("bad-setting", `apt cannot read a keyring at ${JSON.stringify(keyring)}.`, {
      hint: "Give CROSSBAKE_DEBIAN_KEYRING a path without spaces or punctuation.",
      kind: "usage",
    });
  }
  if (keyring !== undefined) return keyring;
  const message = `Debian 13's index cannot be checked: there is no keyring at ${candidates[0]}.`;
  throw new CrossbakeError("debian-key-missing", message, { hint: KEY_HINT, kind: "host" });
}

async function refresh(store: Store, apt: Apt, state: string, label: string, mirror: string): Promise<void> {
  const [lists, seal] = [join(state, "lists"), join(state, "lists.sha256")];
  // apt checks an index only as it arrives, so later damage is found by a hash of our own.
  const intact = (await unlessMissing(readFile(seal, "utf8"))) === (await digestOf(lists));
  if (store.offline && intact) return;
  if (store.offline) throw offlineError(label);
  if (!intact) await removeTree(lists);
  await mkdir(join(lists, "partial"), { recursive: true });
  await reportTask(store.emit, `Reading ${label}`, async () => {
    const { status, stdout, stderr } = await apt.run(["apt-get", "update", "--error-on=any"]);
    if (status === 0) return writeFile(seal, await digestOf(lists));
    if (/NO_PUBKEY|Missing key/.test(stdout + stderr)) {
      const message = `This machine lacks the key that signs ${label} at ${displayUrl(mirror)}:\n${complaintOf(stderr)}`;
      throw new CrossbakeError("debian-key-missing", message, { hint: KEY_HINT, kind: "host" });
    }
    throw new CrossbakeError("debian-index-failed", `${label} could not be read:\n${complaintOf(stderr)}`, {
      hint: "Check the network, or set CROSSBAKE_DEBIAN_MIRROR to another mirror.",
      kind: "host",
    });
  });
}

async function digestOf(lists: string): Promise<string> {
  const names = ((await unlessMissing(readdir(lists))) ?? []).filter((name) => name.includes("_dists_")).sort();
  return sha256OfValue(await Promise.all(names.map((name) => unlessMissing(sha256OfFile(join(lists, name))))));
}
