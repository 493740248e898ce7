import { CrossbakeError, nearestSpelling } from "@crossbake/core";
import type { Store } from "@crossbake/store";
import { Catalogue } from "./catalogue.ts";
import { closureOf } from "./closure.ts";
import type { Stanza } from "./control.ts";
import { readIndex } from "./package-index.ts";
import type { PoolFile } from "./transport.ts";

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
  /** Releases before Debian 13 to take them from: the first that the mirror still has. */
  suites?: readonly string[];
  /** Packages that are present already or unwanted. They count as installed, and what only they need is left out too. */
  without?: readonly string[];
}

interface ReadIndex {
  catalogue: Catalogue;
  seen: string;
}

/** A renewal asks many times in a row. One index takes 100 MB, so it is not kept from the collector. */
const lastRead = new WeakMap<Store, { key: string; index: WeakRef<ReadIndex> }>();

/** Looks packages up in Debian 13's signed index. The result is sorted by name. */
export async function resolveDebs(store: Store, request: DebRequest): Promise<LockedDeb[]> {
  const { packages, architecture = "amd64", withDependencies, without = [], suites = [] } = request;
  for (const name of [...packages, ...without]) checkPackageName(name);
  const wanted = packages.filter((name) => !without.includes(name));
  if (wanted.length === 0) return [];
  const { catalogue, seen } = await indexOf(store, architecture, suites);
  const named = [...new Set(wanted)].map((name) => catalogue.find(name) ?? unknown(catalogue, name, architecture));
  const stanzas = withDependencies ? closureOf(catalogue, named, catalogue.findAll(without)) : named;
  return stanzas
    .map((stanza) => ({ ...lockOf(stanza), seen }))
    .sort((left, right) => (left.name < right.name ? -1 : 1));
}

export function checkPackageName(name: string): void {
  if (/^[a-z0-9][a-z0-9+.-]+$/.test(name)) return;
  throw new CrossbakeError("bad-debian-package", `${JSON.stringify(name)} is not the name of a Debian package.`, {
    hint: "Names consist of lower-case letters, digits and the signs + . -",
    kind: "usage",
  });
}

async function indexOf(store: Store, architecture: string, suites: readonly string[]): Promise<ReadIndex> {
  const [key, last] = [[architecture, ...suites].join(), lastRead.get(store)];
  const known = last?.key === key ? last.index.deref() : undefined;
  if (known) return known;
  const catalogue = new Catalogue();
  const index = {
    catalogue,
    seen: await readIndex(store, architecture, (paragraph) => catalogue.add(paragraph), suites),
  };
  lastRead.set(store, { key, index: new WeakRef(index) });
  return index;
}

function unknown(catalogue: Catalogue, name: string, architecture: string): never {
  const nearest = nearestSpelling(name, catalogue.names);
  throw new CrossbakeError("unknown-debian-package", `Debian 13 has no package ${name} for ${architecture}.`, {
    hint: nearest
      ? `Did you mean ${nearest}?`
      : "Name a real package of Debian 13's main component, not a virtual one.",
    kind: "usage",
  });
}

function lockOf(stanza: Stanza): LockedDeb {
  const { package: name = "", version = "", architecture = "", filename = "", size, sha256 = "" } = stanza;
  return { name, version, architecture, filename, size: Number(size), sha256 };
}
