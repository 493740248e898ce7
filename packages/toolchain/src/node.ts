import type { ConcretePlatform } from "@crossbake/platform";
import { HOST_TARGET, type World } from "./paths.ts";
import type { Toolchain } from "./types.ts";
import { forwarding, refusing, sourcing, type Wrappers } from "./wrapper.ts";

const NODE = "/opt/node/bin/node";

/** Where Node's names differ from a triplet's, and gyp's from Node's. */
const SYSTEMS: Record<string, string> = { macos: "darwin", windows: "win32" };
const GYP_SYSTEMS: Record<string, string> = { darwin: "mac", win32: "win" };
const PROCESSORS: Record<string, string> = {
  x86_64: "x64",
  i686: "ia32",
  aarch64: "arm64",
  armv6l: "arm",
  armv7l: "arm",
  powerpc64le: "ppc64",
  loongarch64: "loong64",
};

/** The targets that there is a Node for here, and the shards that this takes beside the building machine's. */
const TARGET_NODES: Record<string, { program: string; shardKinds: string[] }> = {
  [HOST_TARGET]: { program: NODE, shardKinds: [] },
  "x86_64-w64-mingw32": { program: "/opt/node-windows/node.exe", shardKinds: ["node-windows"] },
};

/** `process.platform` and `process.arch`. */
export function nodeNamesOf({ os, arch }: ConcretePlatform): { os: string; cpu: string } {
  return { os: SYSTEMS[os] ?? os, cpu: PROCESSORS[arch] ?? arch };
}

/** The Node that `run_node` starts, if the build has one. */
export function targetNodeOf({ row, compilers }: Toolchain): (typeof TARGET_NODES)[string] | undefined {
  return compilers.includes("node") ? TARGET_NODES[row.target] : undefined;
}

export function nodeWrappers({ toolchain }: World): Wrappers {
  const { platform, compiler, compilers, row } = toolchain;
  const { os, cpu } = nodeNamesOf(platform);
  const system = GYP_SYSTEMS[os] ?? os;
  const program = targetNodeOf(toolchain)?.program;
  const armVersion = /^armv(\d)/.exec(platform.arch)?.[1];
  return {
    node: forwarding(NODE),
    "node-gyp": sourcing("node-gyp.sh", {
      system,
      cpu,
      variables: [`clang=${Number(compiler === "clang")}`, ...(armVersion ? [`arm_version=${armVersion}`] : [])],
    }),
    node_cmake: sourcing("node-cmake.sh", { cpu }),
    for_node: sourcing("for-node.sh", { system, has_cxx: compilers.includes("c++") }),
    install_addons: sourcing("install-addons.sh", {}),
    run_node: program
      ? sourcing("run-node.sh", { program })
      : refusing(`There is no Node for ${row.target} here. Only ${Object.keys(TARGET_NODES).join(" and ")} have one.`),
  };
}
