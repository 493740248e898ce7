import { basename } from "node:path";
import type { PoolFile } from "@crossbake/debian";
import { fetchNpmTarball, type Store } from "@crossbake/store";

/** An entry of shards/inputs.json, whose schema describes the fields. */
export type InputGroup =
  | { debian: readonly string[]; architecture?: string; withDependencies?: boolean; beside?: readonly string[] }
  | { debianSource: string }
  | { npm: string; version: string; sha256: string };

export interface LockedInput {
  name: string;
  version?: string;
  /** The path below a Debian mirror's address. Absent for an npm package. */
  filename?: string;
  size?: number;
  sha256: string;
}

export interface FetchedInput {
  /** What a set-up script sees it as. */
  name: string;
  path: string;
}

/** Looks a group up in Debian's signed index. `present` holds the packages of the group that it is `beside`. */
export async function resolveGroup(
  store: Store,
  group: InputGroup,
  present: readonly LockedInput[],
): Promise<LockedInput[]> {
  if ("npm" in group) return [{ name: group.npm, version: group.version, sha256: group.sha256 }];
  const { resolveDebianSource, resolveDebs } = await import("@crossbake/debian");
  if ("debianSource" in group) {
    return [{ name: group.debianSource, ...(await resolveDebianSource(store, group.debianSource)) }];
  }
  const debs = await resolveDebs(store, {
    packages: group.debian,
    architecture: group.architecture,
    withDependencies: group.withDependencies ?? false,
    without: present.map(({ name }) => name),
  });
  return debs.map(({ name, version, filename, size, sha256 }) => ({ name, version, filename, size, sha256 }));
}

export async function fetchGroup(store: Store, inputs: readonly LockedInput[]): Promise<FetchedInput[]> {
  const { fetchDebs } = await import("@crossbake/debian");
  const pooled = inputs.filter((input): input is LockedInput & PoolFile => input.filename !== undefined);
  const paths = await fetchDebs(store, pooled);
  const fetched = pooled.map(({ filename }, index) => ({ name: basename(filename), path: paths[index] ?? "" }));
  for (const { name, version = "", sha256 } of inputs.filter(({ filename }) => filename === undefined)) {
    fetched.push({ name: `${basename(name)}.tgz`, path: await fetchNpmTarball(store, { name, version, sha256 }) });
  }
  return fetched;
}
