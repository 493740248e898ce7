import { type Platform, parsePlatform, triplet } from "@crossbake/platform";
import { badRegistryFile, parseToml } from "./files.ts";

export interface JllArtifact {
  treeHash: string;
  sha256: string;
  urls: string[];
}

/** The JLLs that a `Project.toml` depends on. */
export function jllsNeededBy(project: string, label: string): string[] {
  return Object.keys(parseToml(project, label).deps ?? {})
    .filter((name) => /^\w+_jll$/.test(name))
    .sort();
}

/** The builds in a JLL's `Artifacts.toml`, by triplet. Those for platforms that Crossbake cannot name are left out. */
export function artifactsIn(text: string, name: string, label: string): Record<string, JllArtifact> {
  const entries = [parseToml(text, label)[name] ?? []].flat() as Record<string, unknown>[];
  return Object.fromEntries(
    entries.flatMap(({ "git-tree-sha1": treeHash, download = [], lazy: _, ...keys }) => {
      const platform = tripletOf(keys);
      const places = [download].flat() as { url?: unknown; sha256?: unknown }[];
      const sha256 = places[0]?.sha256;
      if (!platform || places.length === 0) return [];
      if (!/^[0-9a-f]{40} [0-9a-f]{64}$/.test(`${treeHash} ${sha256}`))
        throw badRegistryFile(label, `lacks a hash for ${platform}`);
      const urls = places.filter((place) => place.sha256 === sha256).map(({ url }) => String(url));
      return [[platform, { treeHash: String(treeHash), sha256: String(sha256), urls }]];
    }),
  );
}

function tripletOf({ arch, os, ...tags }: Record<string, unknown>): string | undefined {
  if (arch === undefined) return "any";
  try {
    return triplet(parsePlatform(triplet({ arch, os, tags } as Platform)));
  } catch {
    return undefined;
  }
}
