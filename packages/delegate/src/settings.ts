import { existsSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { unlessMissing } from "@crossbake/core";
import { hostPlatform, triplet } from "@crossbake/platform";
import type { Access } from "./mounts.ts";
import { GUEST, toGuest } from "./paths.ts";

/** The variables that the Linux side gets, apart from those that describe the host. */
const PASSED = [
  /^(CROSSBAKE|GITHUB|AWS)_\w+$|^(GH_TOKEN|CI|TERM|NO_COLOR|FORCE_COLOR)$/,
  /^((https?|ftp|all|no)_proxy|npm_config_registry)$/i,
  /^CARGO_(REGISTRIES|REGISTRY|HTTP|NET)_\w+$|^GO(PROXY|NOPROXY|PRIVATE|INSECURE|VCS)$/,
];
const OF_THE_HOST = ["CROSSBAKE_MOUNT", "CROSSBAKE_CONTAINER_ENGINE", "CROSSBAKE_DELEGATE_STORE"];

/** Settings whose values, apart by commas, may be paths. */
const PLACES: Record<string, keyof Access> = {
  CROSSBAKE_INDEX: "reads",
  CROSSBAKE_DEBIAN_MIRROR: "reads",
  CROSSBAKE_DEBIAN_KEYRING: "reads",
  CROSSBAKE_SHARD_MIRROR: "reads",
  CROSSBAKE_SOURCE_MIRROR: "reads",
  CROSSBAKE_JULIA_REGISTRY: "reads",
  CROSSBAKE_MACOS_SDK: "reads",
  GITHUB_STEP_SUMMARY: "writes",
};

/** One of a list's entries. A space ends it only before another path or URL. */
const ENTRY = /[^,\s].*?(?=\s*(,|$)|\s+([a-z]+:|\.{0,2}\/))/gim;

/** Small files that are copied, since an engine's virtual machine may not see them. Each has its usual places. */
const COPIED: Record<string, string[]> = {
  SSL_CERT_FILE: ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"],
  NODE_EXTRA_CA_CERTS: [],
  GIT_SSL_CAINFO: [],
  NETRC: [join(homedir(), ".netrc"), join(homedir(), "_netrc")],
  npm_config_userconfig: [join(homedir(), ".npmrc")],
  GOENV: [".config", "Library/Application Support", "AppData/Roaming"].map((path) => join(homedir(), path, "go/env")),
};
const CARGO_FILES = ["config", "config.toml", "credentials", "credentials.toml"];

/** Where a Linux host names a Debian mirror. The Linux side looks in the same places. */
const MIRROR_HINTS = process.platform === "linux" ? ["/etc/apt", "/usr/share/python-apt/templates"] : [];

const FIXED = {
  PATH: `${GUEST.runtime}/bin:/bin`,
  HOME: GUEST.temporary,
  TMPDIR: GUEST.temporary,
  EDITOR: "nano",
  CROSSBAKE_HOME: GUEST.store,
  // In a user namespace, root could not write to the user's folders.
  CROSSBAKE_RUNNER: "privileged",
  // The user's repositories are not root's.
  GIT_CONFIG_COUNT: "1",
  GIT_CONFIG_KEY_0: "safe.directory",
  GIT_CONFIG_VALUE_0: "*",
};

/** The Linux side's environment, and the paths that it names. Copies of files go into `folder`. */
export async function guestSettings(folder: string): Promise<Access & { env: Record<string, string> }> {
  const access: Record<keyof Access, string[]> = { reads: [...MIRROR_HINTS], writes: [] };
  const env: Record<string, string> = {};
  for (const [name, value = ""] of Object.entries(process.env)) {
    if (!PASSED.some((pattern) => pattern.test(name)) || OF_THE_HOST.includes(name)) continue;
    const use = PLACES[name];
    env[name] = use ? value.replace(ENTRY, (entry) => placeIn(entry, access[use])) : value;
  }
  for (const [name, usual] of Object.entries(COPIED)) {
    const file = [process.env[name] ?? "", ...usual].find(existsSync);
    if (file === undefined) continue;
    await copyFile(file, join(folder, name));
    env[name] = toGuest(join(folder, name));
  }
  const cargo = process.env.CARGO_HOME || join(homedir(), ".cargo");
  for (const name of CARGO_FILES) await unlessMissing(copyFile(join(cargo, name), join(folder, name)));
  env.CARGO_HOME = toGuest(folder);
  return { ...access, env: { ...env, ...FIXED, CROSSBAKE_DELEGATE_HOST: triplet(hostPlatform()) } };
}

/** Notes the path that an entry names, if any, and gives the entry as the Linux side needs it. */
function placeIn(entry: string, paths: string[]): string {
  const isUrl = entry.startsWith("file://") && URL.canParse(entry);
  if (!isUrl && /^[a-z][\w+.-]+:/i.test(entry)) return entry;
  const path = isUrl ? fileURLToPath(entry) : resolve(entry);
  if (!existsSync(path)) return entry;
  paths.push(path.endsWith(".json") ? dirname(path) : path);
  return isUrl ? `file://${toGuest(path).split("/").map(encodeURIComponent).join("/")}` : toGuest(path);
}
