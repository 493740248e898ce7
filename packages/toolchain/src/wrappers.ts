import { clangWrappers } from "./clang.ts";
import { runTargetWrapper } from "./emulation.ts";
import { gccWrappers } from "./gcc.ts";
import { goWrappers } from "./go.ts";
import { mingwWrappers } from "./mingw.ts";
import { nodeWrappers } from "./node.ts";
import type { World } from "./paths.ts";
import { rustWrappers } from "./rust.ts";
import { machineOf, PROCESSORS, releaseOf, SYSTEMS } from "./systems.ts";
import { forwarding, refusing, sameFor, sourcing, type Wrappers } from "./wrapper.ts";

/** The tools that exist both bare and with the target's prefix. */
export function targetWrappers(world: World): Wrappers {
  const { compiler, compilers, platform, row } = world.toolchain;
  const gcc = row.format === "pe" ? mingwWrappers : gccWrappers;
  const own = compiler === "clang" ? clangWrappers(world) : gcc(world);
  const { pageSize } = PROCESSORS[platform.arch];
  const absent = (language: string): string => refusing(`Add "${language}" to the recipe's \`compilers\`.`);
  return {
    libtool: forwarding("/usr/bin/libtool"),
    ...(compilers.length > 0 ? own : sameFor(Object.keys(own), absent("c"))),
    ...(compilers.includes("fortran") ? {} : sameFor(["gfortran", "f77", "flang"], absent("fortran"))),
    ...(compilers.includes("go") ? goWrappers() : {}),
    ...(compilers.includes("rust") ? rustWrappers(world) : {}),
    patchelf: forwarding("/usr/bin/patchelf", ...(pageSize ? ["--page-size", `${pageSize}`] : [])),
    "pkg-config": forwarding("/usr/bin/pkgconf"),
  };
}

/** The tools that exist only bare. */
export function bareWrappers(world: World): Wrappers {
  const { platform } = world.toolchain;
  const { kernel } = SYSTEMS[platform.os];
  return {
    uname: sourcing("uname.sh", { kernel, release: releaseOf(platform), machine: machineOf(platform) }),
    run_target: runTargetWrapper(world),
    ...(world.toolchain.compilers.includes("node") ? nodeWrappers(world) : {}),
  };
}
