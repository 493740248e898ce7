import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { unpackDeb } from "@crossbake/archive";
import { CrossbakeError, hasErrorCode, isOnPath, runProgram } from "@crossbake/core";
import { displayUrl, type Store } from "@crossbake/store";
import { lockedGroup } from "./locked-programs.ts";
import type { Mirror } from "./mirror.ts";
import { fetchFrom, missingOf } from "./pool.ts";
import type { PoolFile } from "./transport.ts";

const KEYRINGS = ["pgp", "gpg"].map((extension) => `usr/share/keyrings/debian-archive-keyring.${extension}`);
const MIRROR_REMEDY = "Set CROSSBAKE_DEBIAN_MIRROR to another mirror.";

interface Checker {
  program: string;
  keyring: string;
}

/** The text of a clear-signed file from `mirror`, if Debian has signed it. `scratch` is an empty folder. */
export async function signedText(store: Store, mirror: Mirror, file: string, scratch: string): Promise<string> {
  const checker = await checkerFrom(store, mirror, await lockedGroup("index-check"), join(scratch, "checker"));
  return check(checker, file, scratch, mirror);
}

/** Takes the checker's files out of the store again if `work` brought them and fails: a bad mirror leaves nothing. */
export async function leavingNothing<T>(store: Store, work: () => Promise<T>): Promise<T> {
  const absent = await missingOf(store, await lockedGroup("index-check"));
  try {
    return await work();
  } catch (error) {
    for (const { sha256 } of absent) await store.remove("file", sha256);
    throw error;
  }
}

/** The lock's program and keyring. Once Debian has deleted those, the host's have to do. */
async function checkerFrom(store: Store, mirror: Mirror, locked: PoolFile[], folder: string): Promise<Checker> {
  try {
    await fetchFrom(store, mirror, locked);
  } catch (error) {
    const keyring = keyringIn("/");
    if (!hasErrorCode(error, "pin-rotted")) throw error;
    if (keyring !== undefined && isOnPath("gpgv")) return { program: "gpgv", keyring };
    const message = `Debian's index cannot be checked. ${(error as Error).message}`;
    const hint =
      "Upgrade Crossbake; or set CROSSBAKE_DEBIAN_ARCHIVE; or install gpgv and set CROSSBAKE_DEBIAN_KEYRING.";
    throw new CrossbakeError("debian-key-missing", message, { hint, kind: "host", cause: error });
  }
  await mkdir(folder);
  for (const { sha256 } of locked) await unpackDeb((await store.findFile(sha256)) ?? "", folder);
  return { program: join(folder, "usr/bin/gpgv-static"), keyring: keyringIn(folder) ?? "" };
}

function keyringIn(root: string): string | undefined {
  const setting = process.env.CROSSBAKE_DEBIAN_KEYRING;
  if (!setting) return KEYRINGS.map((path) => join(root, path)).find((path) => existsSync(path));
  if (existsSync(setting)) return resolve(setting);
  throw new CrossbakeError("debian-key-missing", `There is no keyring at ${resolve(setting)}.`, {
    hint: "Unset CROSSBAKE_DEBIAN_KEYRING, to use the one that Crossbake's lock names.",
    kind: "host",
  });
}

async function check({ program, keyring }: Checker, file: string, scratch: string, mirror: Mirror): Promise<string> {
  const [keys, output] = [join(scratch, "keys.gpg"), join(scratch, "signed")];
  await writeFile(keys, withoutArmour(await readFile(keyring)));
  const words = [
    "--homedir",
    scratch,
    "--keyring",
    keys,
    "--status-fd",
    "1",
    "--weak-digest",
    "SHA1",
    "--output",
    output,
    file,
  ];
  const { stdout, stderr } = await runProgram([program, ...words], { env: { PATH: process.env.PATH, LC_ALL: "C" } });
  const says = (pattern: string): boolean => new RegExp(`^\\[GNUPG:\\] (${pattern})\\b`, "m").test(stdout);
  // The index has several signatures, and a newer key than the keyring's may have made one of them.
  if (says("GOODSIG") && says("VALIDSIG") && !says("BADSIG|BADARMOR|UNEXPECTED|ERROR")) return readFile(output, "utf8");
  const where = `Debian's index at ${displayUrl(mirror.addresses[0])}`;
  if (says("NO_PUBKEY") && !says("BADSIG")) {
    throw new CrossbakeError("debian-key-missing", `${where} has a signature by a key that is not Debian's.`, {
      hint: `${MIRROR_REMEDY} If it signs with a key of its own, name a keyring in CROSSBAKE_DEBIAN_KEYRING.`,
      kind: "host",
    });
  }
  const complaint = stderr.trim().split("\n").at(-1);
  throw new CrossbakeError("debian-index-failed", `${where} has a wrong signature: ${complaint}`, {
    hint: MIRROR_REMEDY,
    kind: "host",
  });
}

/** gpgv reads only binary keyrings, where apt takes both forms. */
function withoutArmour(keyring: Buffer): Buffer {
  const blocks = [...keyring.toString("latin1").matchAll(/^-----BEGIN PGP PUBLIC.*?\n\s*\n(.*?)^(=|-----END)/gms)];
  return blocks.length > 0 ? Buffer.concat(blocks.map(([, text = ""]) => Buffer.from(text, "base64"))) : keyring;
}
