import type { ManifestDependency } from "@crossbake/artifact";
import { type SourceIdentity, sourceIdentities } from "@crossbake/sources";
import { followingDependencies } from "@crossbake/toolchain";
import { cacheKey, codeFingerprint, type KeyInputs, keyInputs } from "./cache-key.ts";
import { type Dependencies, dependencyRecords, type Installed, type Resolved } from "./dependencies.ts";
import type { RecipeNode } from "./plan/graph.ts";
import { type BuildSpec, lateRequestsOf, resolveSpec, shardsOf } from "./spec.ts";
import type { RunContext } from "./types.ts";

/** A build whose dependencies are finished, and so whose cache key is known. */
export interface Prepared {
  spec: BuildSpec;
  sources: readonly SourceIdentity[];
  dependencies: Dependencies;
  records: readonly ManifestDependency[];
  key: string;
  /** What the key is the hash of. */
  inputs: KeyInputs;
  /** The key under other shards, which a build gets where pins turn out to have rotted. */
  keyWith(shardIds: Record<string, string>): string;
}

export async function prepare(
  context: RunContext,
  node: RecipeNode,
  finished: () => Promise<Dependencies<Resolved>>,
): Promise<Prepared> {
  const { recipe } = node.offer;
  // Before the dependencies, so that what cannot be built is refused at once.
  const planned = await resolveSpec(context, recipe, node.platform, node.toolchain);
  const dependencies = await finished();
  const linked = dependencies.target.map(({ name, artifact }) => ({ ...artifact.record, name }));
  const spec = { ...planned, toolchain: followingDependencies(planned.toolchain, linked) };
  const own = { home: context.store.home, out: context.settings.out };
  const sources = await context.once(recipe, "identities", () => sourceIdentities(recipe, own));
  const code = await context.once(context.store, "code", async () => codeFingerprint());
  const records = dependencyRecords(node, dependencies);
  const hashes = (list: Installed[]): string[] =>
    list.flatMap(({ artifact: { record } }) => [record.treeHash, record.parts?.dev?.treeHash ?? ""]);
  const installed = Object.fromEntries(Object.entries(dependencies).map(([place, list]) => [place, hashes(list)]));
  const shardIds = context.shards.identify([...shardsOf(spec), ...lateRequestsOf(spec)]);
  const ingredients = { spec, sources, dependencies: records, installed, shardIds, code };
  const keyWith = (shardIds: Record<string, string>): string => cacheKey({ ...ingredients, shardIds });
  return { spec, sources, dependencies, records, keyWith, key: keyWith(shardIds), inputs: keyInputs(ingredients) };
}
