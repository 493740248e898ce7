import { readFile } from "node:fs/promises";
import { CrossbakeError, messageOf } from "@crossbake/core";
import { displayUrl, type Store } from "@crossbake/store";
import { snapshotTime } from "./archive.ts";
import { parseStanzas, wordsOf } from "./control.ts";
import type { Mirror } from "./mirror.ts";
import { leavingNothing, signedText } from "./signature.ts";
import { fetchUnhashed, type PoolFile } from "./transport.ts";

/** Debian 13. */
const SUITE = "trixie";
const INDEX = /^main\/(source\/Sources|binary-[\w-]+\/Packages)(\.[gx]z)?$/;

/** What Debian has signed: the indexes of its main component. */
export interface Release {
  /** For the files that they list. */
  seen: string;
  /** By their path below the suite's folder. */
  indexes: Record<string, PoolFile>;
}

const checked = new WeakMap<Mirror, Map<string, Promise<Release>>>();

/** Fetches a suite's release file, and checks its signature. */
export function releaseAt(store: Store, mirror: Mirror, suite = SUITE): Promise<Release> {
  const known = checked.get(mirror) ?? new Map<string, Promise<Release>>();
  const release =
    known.get(suite) ??
    store.withTemporaryFolder("release", (folder) => leavingNothing(store, () => read(store, mirror, suite, folder)));
  checked.set(mirror, known.set(suite, release));
  return release;
}

async function read(store: Store, mirror: Mirror, suite: string, folder: string): Promise<Release> {
  const [address] = mirror.addresses;
  const refusal = (problem: string, cause?: unknown): CrossbakeError =>
    new CrossbakeError("debian-index-failed", `Debian's index at ${displayUrl(address)} ${problem}`, {
      hint: "Check the network, or set CROSSBAKE_DEBIAN_MIRROR to another mirror.",
      kind: "host",
      cause,
    });
  const file = await fetchUnhashed(address, `dists/${suite}/InRelease`, folder).catch((cause: unknown) => {
    throw refusal(`could not be read:\n${messageOf(cause)}`, cause);
  });
  // A vendor's archive has no program to check it with, and would be taken for a mirror that has deleted it.
  const mayBeOurs = process.env.CROSSBAKE_DEBIAN_KEYRING || /^Origin: Debian$/m.test(await readFile(file, "latin1"));
  if (!mayBeOurs) throw refusal("is not Debian's.");
  const [fields = {}] = parseStanzas(await signedText(store, mirror, file, folder));
  if (![fields.codename, fields.suite].includes(suite))
    throw refusal(`is that of ${fields.codename}, not of ${suite}.`);
  if (Number.isNaN(Date.parse(fields.date ?? ""))) throw refusal("has no date.");
  const indexes = (fields.sha256 ?? "")
    .split("\n")
    .map(wordsOf)
    .filter(([, , path = ""]) => INDEX.test(path))
    .map(([sha256, size, path]) => [path, { filename: `dists/${suite}/${path}`, size: Number(size), sha256 }]);
  return { seen: snapshotTime(fields.date ?? ""), indexes: Object.fromEntries(indexes) };
}
