import { filterAllows, hasSharedLibraries, type Platform } from "@crossbake/platform";
import { type Product, productsFor, type Recipe } from "@crossbake/recipe";
import { hostToolsRequest, type ShardRequest, shardRequest } from "@crossbake/shards";
import { emulationOf, lateShardsOf, type Toolchain, targetNodeOf } from "@crossbake/toolchain";
import type { MacosSdk } from "./macos-sdk.ts";
import type { RunContext } from "./types.ts";

/** A recipe, resolved for one platform. */
export interface BuildSpec {
  recipe: Recipe;
  platform: Platform;
  toolchain: Toolchain;
  products: Product[];
  waivers: Recipe["audit"]["allow"];
  sdk: MacosSdk | undefined;
  skipAudit: boolean;
  /** Whether audit errors are only warnings. */
  lenient: boolean;
  /** The root of the script, and whether it can start target programs. */
  script: { shards: ShardRequest[]; emulated: boolean };
  /** The root in which the tarball is tried. Absent where there is nothing to try, or no way to. */
  trial?: { shards: ShardRequest[]; loads: boolean; glibc?: ShardRequest };
  /** Why a test that the recipe has will not run. */
  testSkipped?: string;
}

export async function resolveSpec(
  context: RunContext,
  recipe: Recipe,
  platform: Platform,
  toolchain: Toolchain,
): Promise<BuildSpec> {
  const { settings, shards: manager, once } = context;
  const products = productsFor(recipe, platform);
  const requests = (kinds: readonly string[]): ShardRequest[] => kinds.map((kind) => shardRequest(kind, toolchain));
  const hostTools =
    recipe.hostTools.length > 0 ? [await once(recipe, "tools", () => hostToolsRequest(manager, recipe))] : [];
  const plain = [...requests(toolchain.shardKinds), ...hostTools];
  const emulation = emulationOf(toolchain);
  const emulating = "shardKinds" in emulation ? [...plain, ...requests(emulation.shardKinds)] : undefined;
  const { isNative = false, glibcKind } = "shardKinds" in emulation ? emulation : {};

  const skipAudit = Boolean(settings.skipAudit || recipe.julia?.skipAudit);
  const reasonToSkip = settings.skipTest
    ? "--skip-test was given"
    : "impossible" in emulation
      ? emulation.impossible
      : undefined;
  const tests = recipe.test !== undefined && reasonToSkip === undefined;
  const loadable = products.filter((product) => isLoadable(product, toolchain));
  // Only Node can tell whether an addon works, which is worth an emulator.
  const hasAddon = reasonToSkip === undefined && loadable.some(({ type }) => type === "nodeAddon");
  const loads =
    !skipAudit &&
    recipe.compilers.length > 0 &&
    loadable.length > 0 &&
    (isNative || tests || recipe.emulate || hasAddon);
  return {
    recipe,
    platform,
    toolchain,
    products,
    waivers: recipe.audit.allow.filter(({ platforms }) => filterAllows(platforms, platform)),
    sdk: platform.os === "macos" ? await sdkFor(context, products) : undefined,
    skipAudit,
    lenient: recipe.julia !== undefined && !settings.strict,
    script: { shards: (recipe.emulate && !isNative && emulating) || plain, emulated: isNative || recipe.emulate },
    trial:
      emulating && (tests || loads)
        ? { shards: emulating, loads, glibc: glibcKind === undefined ? undefined : shardRequest(glibcKind, toolchain) }
        : undefined,
    testSkipped: recipe.test === undefined ? undefined : reasonToSkip,
  };
}

export function isLoadable({ type, dontDlopen }: Product, toolchain: Toolchain): boolean {
  if (dontDlopen || !hasSharedLibraries(toolchain.platform)) return false;
  return type === "library" || (type === "nodeAddon" && targetNodeOf(toolchain) !== undefined);
}

async function sdkFor(context: RunContext, products: readonly Product[]): Promise<MacosSdk | undefined> {
  const framework = products.find(({ type }) => type === "framework");
  if (!process.env.CROSSBAKE_MACOS_SDK && !framework) return undefined;
  const { findMacosSdk, sdkNeeded } = await import("./macos-sdk.ts");
  const sdk = await context.once(context, "sdk", findMacosSdk);
  if (!sdk) throw sdkNeeded(`The framework product ${framework?.names[0]}`);
  return sdk;
}

/** Those that are made only if the script turns out to need them. They count for the cache key all the same. */
export function lateRequestsOf({ toolchain }: BuildSpec): ShardRequest[] {
  return lateShardsOf(toolchain).map(({ kind }) => shardRequest(kind, toolchain));
}

export function shardsOf({ script, trial }: BuildSpec): ShardRequest[] {
  return trial?.shards ?? script.shards;
}
