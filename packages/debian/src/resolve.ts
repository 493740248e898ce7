import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, nearestSpelling } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { type Apt, complaintOf } from "./apt.ts";
import { parseStanzas, type Stanza, wordsOf } from "./control.ts";
import type { PoolFile } from "./fetch.ts";
import { withIndex } from "./package-index.ts";

export interface LockedDeb extends PoolFile {
  name: string;
  version: string;
  architecture: string;
}

export interface DebRequest {
  packages: readonly string[];
  /** Debian's name for it. Defaults to `amd64`. */
  architecture?: string;
  withDependencies: boolean;
  /** Packages that are present already or unwanted. They count as installed, and what only they need is left out too. */
  without?: readonly string[];
}

/** Looks packages up in Debian 13's signed index. The result is sorted by name. */
export async function resolveDebs(store: Store, request: DebRequest): Promise<LockedDeb[]> {
  const { packages, architecture = "amd64", withDependencies, without = [] } = request;
  for (const name of [...packages, ...without]) checkPackageName(name);
  const wanted = packages.filter((name) => !without.includes(name));
  if (wanted.length === 0) return [];
  return withIndex(store, architecture, async (apt) => {
    const named = await showAll(apt, wanted, architecture);
    const stanzas = withDependencies ? await showAll(apt, await closureOf(apt, wanted, without), architecture) : named;
    return stanzas.map(lockOf).sort((left, right) => (left.name < right.name ? -1 : 1));
  });
}

export function checkPackageName(name: string): void {
  if (/^[a-z0-9][a-z0-9+.-]+$/.test(name)) return;
  throw new CrossbakeError("bad-debian-package", `${JSON.stringify(name)} is not the name of a Debian package.`, {
    hint: "Names consist of lower-case letters, digits and the signs + . -",
    kind: "usage",
  });
}

async function show(apt: Apt, names: readonly string[]): Promise<Map<string | undefined, Stanza>> {
  if (names.length === 0) return new Map();
  const { stdout } = await apt.run(["apt-cache", "show", "--no-all-versions", ...names]);
  const available = parseStanzas(stdout).filter((stanza) => stanza.filename !== undefined);
  return new Map(available.map((stanza) => [stanza.package, stanza]));
}

async function showAll(apt: Apt, names: readonly string[], architecture: string): Promise<Stanza[]> {
  const stanzas = await show(apt, names);
  const unknown = names.find((name) => !stanzas.has(name));
  if (unknown === undefined) return [...stanzas.values()].filter((stanza) => names.includes(stanza.package ?? ""));
  const nearest = nearestSpelling(unknown, wordsOf((await apt.run(["apt-cache", "pkgnames"])).stdout));
  throw new CrossbakeError("unknown-debian-package", `Debian 13 has no package ${unknown} for ${architecture}.`, {
    hint: nearest
      ? `Did you mean ${nearest}?`
      : "Name a real package of Debian 13's main component, not a virtual one.",
    kind: "usage",
  });
}

async function closureOf(apt: Apt, wanted: readonly string[], without: readonly string[]): Promise<string[]> {
  const present = [...(await show(apt, without)).values()];
  await writeFile(join(apt.folder, "status"), present.map(asInstalled).join("\n"));
  const { status, stdout, stderr } = await apt.run(["apt-get", "install", "--print-uris", "--yes", ...wanted]);
  if (status !== 0) {
    const message = `apt cannot install ${wanted.join(", ")} together:\n${complaintOf(stdout + stderr)}`;
    throw new CrossbakeError("debian-conflict", message, { hint: "Leave out one of the packages that conflict." });
  }
  const names = [...stdout.matchAll(/^'\S+' ([^_\s]+)_/gm)].map(([, name = ""]) => decodeURIComponent(name));
  return names.filter((name) => !without.includes(name));
}

/** An entry of dpkg's status file that offers what the package offers and needs nothing. */
function asInstalled(stanza: Stanza): string {
  const fields = ["package", "version", "architecture", "multi-arch", "provides"].filter((name) => stanza[name]);
  return ["Status: install ok installed", ...fields.map((name) => `${name}: ${stanza[name]}`), ""].join("\n");
}

function lockOf(stanza: Stanza): LockedDeb {
  const { package: name = "", version = "", architecture = "", filename = "", size, sha256 = "" } = stanza;
  return { name, version, architecture, filename, size: Number(size), sha256 };
}
