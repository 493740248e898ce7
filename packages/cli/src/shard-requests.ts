import { type Platform, parsePlatformList, supportedPlatforms, targetOf } from "@crossbake/platform";
import type { RecipeInput } from "@crossbake/recipe";
import { type ShardManager, type ShardRequest, shardRequest } from "@crossbake/shards";
import { listShards } from "@crossbake/shards/upkeep";
import { builtLanguages, chooseToolchain, emulationOf, lateShardsOf, type ToolchainWishes } from "@crossbake/toolchain";
import type { Command } from "commander";
import languageReleases from "../../../platforms/releases.json" with { type: "json" };

export type CompilerOptions = Pick<RecipeInput, "compilers" | "toolchain" | "preferredGccVersion" | "glibc" | "macos">;

const PLAIN: ToolchainWishes = { compilers: ["c", "c++"], allowUnsafeFlags: false, lockMicroarchitecture: true };

export function addCompilerOptions(command: Command): Command {
  return command
    .option("--compilers <list>", "as in a recipe, apart by commas (default: c,c++)", (text) => text.split(/[\s,]+/))
    .option("--toolchain <name>", "clang or gcc")
    .option("--preferred-gcc-version <release>", "where GCC is used, the nearest release to this")
    .option("--glibc <version>", "the oldest glibc that the output must run on")
    .option("--macos <version>", "the oldest macOS that the output must run on");
}

/** What builds with these compilers and their tests need. No words stand for the default platforms. */
export function requestsFor(words: readonly string[], wishes: Partial<ToolchainWishes>): ShardRequest[] {
  return unique(platformsOf(words).flatMap((platform) => needs(platform, wishes)));
}

/** What any language and compiler could need, at the platforms' own floors or at these. */
function everyRequest(words: readonly string[], floors: Pick<CompilerOptions, "glibc" | "macos">): ShardRequest[] {
  const others = platformsOf(words).flatMap((platform) => {
    if (platform.arch === "any") return [];
    const row = targetOf(platform);
    const releases = row.gcc?.releases ?? [0];
    const compilers = builtLanguages(row);
    const choices = [
      ...releases.map((release) => ({ preferredGccVersion: `${release}` })),
      ...languageReleases.go.map(({ version }) => ({ goVersion: version })),
      ...languageReleases.rust.map((version) => ({ rustVersion: version })),
    ];
    return [
      ...choices.flatMap((choice) => needs(platform, { compilers, ...floors, ...choice })),
      ...needs(platform, { ...floors, cxxLibrary: "libc++" }, true),
    ];
  });
  return unique([...requestsFor(words, floors), ...others]);
}

/** The same, at the platforms' own floors and at each that a stored shard's name ends in. */
export async function knownRequests(manager: ShardManager, words: readonly string[]): Promise<ShardRequest[]> {
  const names = (await listShards(manager, [])).map(({ name }) => name);
  const raised = (pattern: RegExp): string[] => [...new Set(names.flatMap((name) => pattern.exec(name)?.[1] ?? []))];
  const floors = [
    {},
    ...raised(/-linux-gnu\w*-([\d.]+)$/).map((glibc) => ({ glibc })),
    ...raised(/-apple-darwin-([\d.]+)$/).map((macos) => ({ macos })),
  ];
  return unique(floors.flatMap((raisedFloors) => everyRequest(words.length > 0 ? words : ["all"], raisedFloors)));
}

function platformsOf(words: readonly string[]): Platform[] {
  return words.length > 0 ? parsePlatformList(words, supportedPlatforms()) : supportedPlatforms();
}

function needs(platform: Platform, wishes: Partial<ToolchainWishes>, withOpenmp = false): ShardRequest[] {
  const toolchain = chooseToolchain({ ...PLAIN, ...wishes }, platform);
  const emulation = emulationOf(toolchain);
  const late = lateShardsOf(toolchain).filter(({ kind }) => withOpenmp || kind !== "openmp");
  const kinds = [
    ...toolchain.shardKinds,
    ...late.map(({ kind }) => kind),
    ...("shardKinds" in emulation ? emulation.shardKinds : []),
  ];
  return kinds.map((kind) => shardRequest(kind, toolchain));
}

function unique(requests: readonly ShardRequest[]): ShardRequest[] {
  return [...new Map(requests.map((request) => [request.name, request])).values()];
}
