import { realpath } from "node:fs/promises";
import { join } from "node:path";
import { sha256, shellQuote, writeFileAtomically } from "@crossbake/core";

export const APPARMOR_SETTING = "kernel.apparmor_restrict_unprivileged_userns";
/** The store's bubblewrap is started through its own loader, so that is the program which the kernel sees. */
const LOADERS = "entries/tools/*/root/usr/lib/x86_64-linux-gnu/ld-linux-x86-64.so.2";

/** The profile that Ubuntu prescribes for a program which needs user namespaces: it confines nothing, and allows those. */
export function apparmorProfile(home: string): { name: string; text: string } {
  const name = `crossbake-${sha256(home).slice(0, 8)}`;
  // Every byte that could mean something to AppArmor's patterns is written as its code.
  const literal = Buffer.from(home)
    .toString("latin1")
    .replace(/[^\w/.-]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
  const lines = [
    "abi <abi/4.0>,",
    "include <tunables/global>",
    "",
    `profile ${name} "${literal}/${LOADERS}" flags=(unconfined) {`,
  ];
  return { name, text: [...lines, "  userns,", "}", ""].join("\n") };
}

/** Writes the store's profile into the store. Returns the command with which an administrator installs it. */
export async function offerApparmorProfile(home: string): Promise<string> {
  const { name, text } = apparmorProfile(await realpath(home));
  const [file, installed] = [join(home, "apparmor.profile"), `/etc/apparmor.d/${name}`];
  await writeFileAtomically(file, text);
  return `sudo sh -c 'install -m 644 "$0" "$1" && apparmor_parser -r "$1"' ${shellQuote(file)} ${installed}`;
}
