import { basename, extname } from "node:path";
import type { PoolFile } from "@crossbake/debian";
import { fetchNpmTarball, type Store } from "@crossbake/store";

/** An entry of shards/inputs.json, whose schema describes the fields. */
export type InputGroup =
  | {
      debian: readonly string[];
      architecture?: string;
      suites?: readonly string[];
      withDependencies?: boolean;
      beside?: readonly string[];
      without?: readonly string[];
    }
  | { debianSource: string }
  | { conda: readonly string[]; platform?: string; withDependencies?: boolean }
  | { npm: string; version: string; sha256: string };

export interface LockedInput {
  name: string;
  version?: string;
  /** Tells apart conda's packages of one version. */
  build?: string;
  /** The path below a Debian mirror's address. */
  filename?: string;
  /** The path below conda-forge's. An input with neither path is an npm package. */
  conda?: string;
  size?: number;
  sha256: string;
  /** When Debian had it, by which an archive of superseded files finds it. */
  seen?: string;
}

export interface FetchedInput {
  /** What a set-up script sees it as. */
  name: string;
  path: string;
}

/** Looks a group up in its index. `present` holds the packages of the group that it is `beside`. */
export async function resolveGroup(
  store: Store,
  group: InputGroup,
  present: readonly LockedInput[],
): Promise<LockedInput[]> {
  if ("npm" in group) return [{ name: group.npm, version: group.version, sha256: group.sha256 }];
  if ("conda" in group) {
    return (await import("@crossbake/conda")).resolveCondaPackages(store, { ...group, specs: group.conda });
  }
  const { resolveDebianSource, resolveDebs } = await import("@crossbake/debian");
  if ("debianSource" in group) {
    return [{ name: group.debianSource, ...(await resolveDebianSource(store, group.debianSource)) }];
  }
  const debs = await resolveDebs(store, {
    packages: group.debian,
    architecture: group.architecture,
    suites: group.suites,
    withDependencies: group.withDependencies ?? false,
    without: [...present.map(({ name }) => name), ...(group.without ?? [])],
  });
  return debs.map(({ architecture: _, ...locked }) => locked);
}

export async function fetchGroup(store: Store, inputs: readonly LockedInput[]): Promise<FetchedInput[]> {
  const pooled = inputs.filter((input): input is LockedInput & PoolFile => input.filename !== undefined);
  const paths = pooled.length > 0 ? await (await import("@crossbake/debian")).fetchDebs(store, pooled) : [];
  const fetched = pooled.map(({ filename }, index) => ({ name: basename(filename), path: paths[index] ?? "" }));
  for (const input of inputs) if (input.filename === undefined) fetched.push(await fetchOther(store, input));
  return fetched;
}

/** common.sh unpacks what lies in `conda/`. */
async function fetchOther(store: Store, input: LockedInput): Promise<FetchedInput> {
  const { name, version = "", conda, size = 0, sha256 } = input;
  if (conda === undefined) {
    return { name: `${basename(name)}.tgz`, path: await fetchNpmTarball(store, { name, version, sha256 }) };
  }
  const path = await (await import("@crossbake/conda")).fetchCondaFile(store, { conda, size, sha256 });
  return { name: `conda/${name}${extname(conda)}`, path };
}
