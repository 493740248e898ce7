import { basename } from "node:path";
import { CrossbakeError, hasErrorCode } from "@crossbake/core";
import { normaliseSha256, type Store } from "@crossbake/store";
import { parseStanzas, type Stanza, wordsOf } from "./control.ts";
import { fetchDebs } from "./fetch.ts";
import { readIndex, SOURCES } from "./package-index.ts";
import { checkPackageName } from "./resolve.ts";
import type { PoolFile } from "./transport.ts";
import { compareVersions } from "./version.ts";

/** The upstream tarball of a Debian 13 source package. */
export async function resolveDebianSource(store: Store, name: string): Promise<PoolFile> {
  return (await tarballsOf(store, name))[0];
}

/** The stored path of the package's tarball that has this hash. Further upstream tarballs of the package count too. */
export async function fetchDebianSource(store: Store, name: string, sha256: string): Promise<string> {
  const expected = normaliseSha256(sha256);
  const stored = await store.findFile(expected);
  if (stored !== undefined) return stored;
  const tarballs = await tarballsOf(store, name);
  const tarball = tarballs.find((file) => file.sha256 === expected);
  if (tarball === undefined) {
    const offered = tarballs.map((file) => `  offered  ${file.sha256} (${basename(file.filename)})`);
    const message = [`apt:${name} has the wrong SHA-256.`, `  expected ${expected}`, ...offered].join("\n");
    throw new CrossbakeError("hash-mismatch", message, {
      hint: "Debian may have moved to another version or repacked this one. Add a mirror that has the file, or change the hash.",
    });
  }
  return fetchListed(store, tarball);
}

/** A source file of any package by its hash alone: its stored path and Debian's name for it, if Debian has it. */
export async function fetchSourceByHash(
  store: Store,
  sha256: string,
): Promise<{ path: string; name: string } | undefined> {
  const { stanzas, seen } = await sourcesWhere(store, (paragraph) => paragraph.includes(sha256));
  const file = stanzas.flatMap((stanza) => filesOf(stanza, seen)).find((listed) => listed.sha256 === sha256);
  return file && { path: await fetchListed(store, file), name: basename(file.filename) };
}

async function fetchListed(store: Store, tarball: PoolFile): Promise<string> {
  try {
    const [path = ""] = await fetchDebs(store, [tarball]);
    return path;
  } catch (cause) {
    if (!hasErrorCode(cause, "pin-rotted")) throw cause;
    throw new CrossbakeError("not-found", `Debian's index lists ${tarball.filename}, but the mirror lacks it.`, {
      hint: "Set CROSSBAKE_DEBIAN_MIRROR to another mirror, or give the source another address.",
      cause,
    });
  }
}

/** The current version's main tarball comes first. */
async function tarballsOf(store: Store, name: string): Promise<[PoolFile, ...PoolFile[]]> {
  checkPackageName(name);
  const { stanzas, seen } = await sourcesWhere(store, (paragraph) => paragraph.startsWith(`Package: ${name}\n`));
  // Older versions stay in the index, so marked, for as long as another package embeds them.
  const isOld = (stanza: Stanza): number => Number(stanza["extra-source-only"] === "yes");
  const [first, ...others] = stanzas
    .sort((left, right) => isOld(left) - isOld(right) || compareVersions(right.version ?? "", left.version ?? ""))
    .flatMap((stanza) => upstreamOf(filesOf(stanza, seen)));
  if (first !== undefined) return [first, ...others];
  throw new CrossbakeError("unknown-debian-package", `Debian 13 has no source package ${name}.`, {
    hint: "Name the source package, which may differ from the binary one: apt-cache show prints it as Source.",
    kind: "usage",
  });
}

async function sourcesWhere(
  store: Store,
  isWanted: (paragraph: string) => boolean,
): Promise<{ stanzas: Stanza[]; seen: string }> {
  const stanzas: Stanza[] = [];
  const seen = await readIndex(
    store,
    SOURCES,
    (paragraph) => isWanted(paragraph) && stanzas.push(...parseStanzas(paragraph)),
  );
  return { stanzas, seen };
}

function filesOf(stanza: Stanza, seen: string): PoolFile[] {
  return (stanza["checksums-sha256"] ?? "")
    .split("\n")
    .map(wordsOf)
    .map(([sha256 = "", size, name]) => ({
      filename: `${stanza.directory}/${name}`,
      size: Number(size),
      sha256,
      seen,
    }));
}

function upstreamOf(files: readonly PoolFile[]): PoolFile[] {
  const isComponent = (file: PoolFile): number => Number(/\.orig-[\w-]+\.tar\./.test(file.filename));
  return files
    .filter(({ filename }) => /(?<!\.debian)\.tar\.\w+$/.test(filename))
    .sort((left, right) => isComponent(left) - isComponent(right));
}
