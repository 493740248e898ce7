import { type Artifact, publishedArtifact } from "@crossbake/artifact";
import { lacksToolPins } from "@crossbake/shards";
import { peekBuild } from "./cache.ts";
import { resolveClosures } from "./dependencies.ts";
import { isRecipeNode, type PackageNode, type RecipeNode } from "./plan/graph.ts";
import { publishedArtifactOf } from "./plan/published.ts";
import { type Prepared, prepare } from "./prepare.ts";
import type { RunContext } from "./types.ts";

/** Where a build stands, before anything is built. */
export interface Standing {
  node: RecipeNode;
  isCached: boolean;
  /** What it needs that no cache holds. Its own key follows from their bytes, and so is not known yet. */
  waitsFor: RecipeNode[];
  /** Absent where it waits, or where a Julia recipe's host tools are not pinned yet. */
  prepared?: Prepared;
}

/** Looks a plan's builds up in the caches, in their order. It fetches no tarball. */
export async function* survey(context: RunContext, builds: readonly RecipeNode[]): AsyncGenerator<Standing> {
  const { store } = context;
  const cached = new Map<PackageNode, Artifact>();
  const artifactOf = async (node: PackageNode): Promise<Artifact> =>
    (publishedArtifactOf(store, node) ?? cached.get(node)) as Artifact;
  for (const node of builds) {
    if (node.error) throw node.error;
    const needed = new Set(Object.values(node.closures).flat().filter(isRecipeNode));
    const waitsFor = [...needed].filter((other) => !cached.has(other));
    // Pinning what `apk add` asks for takes Debian's index, and can wait for the build.
    const { recipe } = node.offer;
    const isKnown = waitsFor.length === 0 && !(recipe.julia && (await lacksToolPins(recipe)));
    const prepared = isKnown ? await prepare(context, node, () => resolveClosures(node, artifactOf)) : undefined;
    const record = prepared && !recipe.network ? await peekBuild(store, prepared.key) : undefined;
    if (record) cached.set(node, publishedArtifact(store, "", record));
    yield { node, isCached: record !== undefined, waitsFor, prepared };
  }
}
