import type { Artifact, ManifestDependency } from "@crossbake/artifact";
import type { PackageNode, Requirement } from "./plan/graph.ts";

export interface Installed {
  node: PackageNode;
  artifact: Artifact;
}

/** The finished packages of a build's closures. */
export type Dependencies = Record<keyof PackageNode["closures"], Installed[]>;

/** For the manifest: what the recipe asks for, and then what came along with that. */
export function dependencyRecords({ edges }: PackageNode, dependencies: Dependencies): ManifestDependency[] {
  const pools: Record<Requirement["type"], Installed[]> = {
    link: dependencies.target,
    build: dependencies.target,
    host: dependencies.host,
    runtime: dependencies.runtime,
  };
  const listed = new Set<Installed>();
  const facts = (installed: Installed): Pick<ManifestDependency, "name" | "version" | "treeHash"> => {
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
