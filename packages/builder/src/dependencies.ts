import type { Artifact, ManifestDependency } from "@crossbake/artifact";
import type { PackageNode, Requirement } from "./plan/graph.ts";

export interface Installed {
  name: string;
  artifact: Artifact;
}

export interface Resolved extends Installed {
  node: PackageNode;
}

/** The finished packages of a build's closures. */
export type Dependencies<Item = Installed> = Record<keyof PackageNode["closures"], Item[]>;

export async function mapClosures<From, To>(
  closures: Dependencies<From>,
  convert: (item: From) => Promise<To>,
): Promise<Dependencies<To>> {
  const all = (items: From[]): Promise<To[]> => Promise.all(items.map(convert));
  const [target, host, runtime] = await Promise.all([all(closures.target), all(closures.host), all(closures.runtime)]);
  return { target, host, runtime };
}

export function resolveClosures(
  { closures }: PackageNode,
  artifactOf: (node: PackageNode) => Promise<Artifact>,
): Promise<Dependencies<Resolved>> {
  return mapClosures(closures, async (node) => ({ node, name: node.offer.name, artifact: await artifactOf(node) }));
}

/** For the manifest: what the recipe asks for, and then what came along with that. */
export function dependencyRecords({ edges }: PackageNode, dependencies: Dependencies<Resolved>): ManifestDependency[] {
  const pools: Record<Requirement["type"], Resolved[]> = {
    link: dependencies.target,
    build: dependencies.target,
    host: dependencies.host,
    runtime: dependencies.runtime,
  };
  const listed = new Set<Resolved>();
  const facts = (installed: Resolved): Pick<ManifestDependency, "name" | "version" | "treeHash"> => {
    listed.add(installed);
    const { node, artifact } = installed;
    return { name: node.offer.name, version: node.offer.version, treeHash: artifact.record.treeHash };
  };
  const direct = edges.map(({ requirement: { type, name, compat }, node }) => {
    const installed = pools[type].find((candidate) => candidate.node === node);
    return { type, name, compat, ...(installed && facts(installed)) };
  });
  const indirect = (type: Requirement["type"]): ManifestDependency[] =>
    pools[type]
      .filter((installed) => !listed.has(installed))
      .map((installed) => ({ type, ...facts(installed), indirect: true }));
  // Users get these through the direct ones. For this package they only served the build.
  return [...direct, ...indirect("build"), ...indirect("host")];
}
