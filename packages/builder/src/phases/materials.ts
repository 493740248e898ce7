import { join } from "node:path";
import { type Artifact, unpackBuild } from "@crossbake/artifact";
import type { Emit } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import { debianUnpackers, type ShardManager, shardRequest } from "@crossbake/shards";
import { type FetchedSource, fetchSources } from "@crossbake/sources";
import type { Store } from "@crossbake/store";
import { type Dependencies, mapClosures } from "../dependencies.ts";
import type { Job } from "../job.ts";
import { LateShards } from "../late-shards.ts";
import { type LockedPackages, lockedPackagesOf } from "../locked/index.ts";
import { type BuildSpec, lateRequestsOf, shardsOf } from "../spec.ts";
import type { RunContext } from "../types.ts";
import type { Unpacked } from "./dependency-files.ts";
import { Logbook } from "./logbook.ts";
import type { Manner } from "./workspace.ts";

/** All that a build takes from the store and the run. No later phase knows either. */
export interface Materials {
  sources: readonly FetchedSource[];
  locked: LockedPackages | undefined;
  dependencies: Dependencies<Unpacked>;
  /** The roots of the script and of the test. */
  layers: Record<"build" | "test", readonly string[]>;
  shardIds: Record<string, string>;
  /** The C library on which the tarball is tried, such as `glibc 2.17`. */
  testLibc: string | undefined;
  /** A root of these shards alone, for work that a script must not have touched. */
  rootOf(kinds: readonly string[]): Promise<string[]>;
  executor: LateShards;
  logs: Logbook;
  manner: Manner;
  emit: Emit;
}

/** They come before all else, so that a mistyped address does not wait for minutes of bootstrapping to show. */
export function gatherSources({ store, shards, settings, once }: RunContext, job: Job): Promise<FetchedSource[]> {
  const { recipe } = job.spec;
  // Its failure is met again with the other materials.
  shards.executor().catch(() => {});
  return once(recipe, "sources", () => fetchSources(store, recipe, job.sources, settings.out, debianUnpackers(shards)));
}

export async function gatherMaterials(
  context: RunContext,
  job: Job,
  { sources, manner }: Pick<Materials, "sources" | "manner">,
  scratch: string,
): Promise<Materials> {
  const { store, shards, settings, once } = context;
  const { spec } = job;
  const { recipe } = spec;
  // Minutes of making a C++ library would count against the script's time.
  const early = settings.timeout === undefined ? [] : ["c++", "libc++"];
  const [{ layers, ids }, ofScript, executor] = await Promise.all([
    shards.mount(shardsOf(spec)),
    shards.mount(spec.script.shards),
    LateShards.open(shards, spec.toolchain, early),
  ]);
  const dependencies = await mapClosures(job.dependencies, async ({ name, artifact }) => {
    const key = `unpacked ${artifact.record.sha256} ${artifact.record.parts?.dev?.sha256}`;
    return { name, folder: await once(store, key, () => unpack(store, artifact)) };
  });
  const subject = { recipe: recipe.name, triplet: triplet(spec.platform) };
  const show = (text: string): void => store.emit({ type: "build-output", ...subject, text });
  // A delegate's store is out of the user's sight, so its logs go to the host's.
  const keptLogs = join(process.env.CROSSBAKE_DELEGATE_HOME ?? store.home, "logs");
  const keptStem = join(keptLogs, `${subject.recipe}.${subject.triplet}`);
  return {
    sources,
    locked: await lockedPackagesOf(context, recipe, sources, layers),
    dependencies,
    layers: { build: ofScript.layers, test: layers },
    shardIds: { ...ids, ...shards.identify(lateRequestsOf(spec)) },
    testLibc: testLibcOf(spec, shards),
    rootOf: async (kinds) => (await shards.mount(kinds.map((kind) => shardRequest(kind)))).layers,
    executor,
    logs: new Logbook(scratch, keptStem, settings.verbose ? show : undefined),
    manner,
    emit: store.emit,
  };
}

/** By the lock and not by the shard's name, since a renewal may have had to take a newer one. */
function testLibcOf({ trial, toolchain }: BuildSpec, shards: ShardManager): string | undefined {
  if (trial && toolchain.platform.tags.libc === "musl") return `musl ${toolchain.floor}`;
  const files = shards
    .resolve(trial?.glibc ? [trial.glibc] : [])
    .flatMap(({ inputs }) => inputs.flatMap((group) => group.files));
  const version = files.find(({ name }) => /^(sysroot_linux-|libc6(-\w+-cross)?$)/.test(name))?.version;
  return version && `glibc ${version.split("-")[0]}`;
}

/** With its headers, where those were split off. */
async function unpack(store: Store, artifact: Artifact): Promise<string> {
  const folder = await store.temporaryFolder("dependency");
  await unpackBuild(artifact, folder, ["dev"]);
  return folder;
}
