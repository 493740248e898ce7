import { microarchitectureOf } from "@crossbake/platform";
import { dialectSettings } from "./binarybuilder.ts";
import { stringAbiFlagsOf } from "./gcc.ts";
import { PATHS, prefixOf, type World, wrappersOf } from "./paths.ts";
import { refusalsOf } from "./refusals.ts";
import { prefixFlags } from "./systems.ts";
import { forwarding, refusing, sameFor, sourcing, sourcingQuickly, type Wrappers } from "./wrapper.ts";

const BINUTILS = "as c++filt dlltool nm objcopy objdump readelf size strings strip windmc".split(" ");

export function mingwWrappers(world: World): Wrappers {
  const tool = (name: string): string => `/usr/bin/${world.toolchain.row.target}-${name}`;
  const withPlugin = (name: string): string =>
    sourcing("with-system-path.sh", { program: [tool(`gcc-${name}-posix`)] });
  return {
    ...sameFor(["cc", "gcc"], driver(world, tool("gcc-posix"))),
    ...sameFor(["c++", "g++"], driver(world, tool("g++-posix"))),
    ...sameFor(["gfortran", "f77"], driver(world, tool("gfortran-posix"), [`-I${prefixOf(world)}/include`])),
    cpp: driver(world, tool("cpp-posix")),
    ...sameFor(["clang", "clang++", "lld", "ld.lld"], refusing("Windows is built with GCC. Use $CC, $CXX or ld.")),
    ...Object.fromEntries(BINUTILS.map((name) => [name, forwarding(tool(name))])),
    windres: windresWrapper(world, tool("windres")),
    winmc: forwarding(tool("windmc")),
    ld: forwarding("/usr/bin/env", `LD_PRELOAD=${PATHS.anyCase}`, tool("ld"), "--no-insert-timestamp"),
    // These know GCC's plugin for link-time optimisation.
    ...sameFor(["ar", "gcc-ar"], withPlugin("ar")),
    ...sameFor(["ranlib", "gcc-ranlib"], withPlugin("ranlib")),
    "gcc-nm": withPlugin("nm"),
  };
}

/** By itself it would take the root's compiler for its preprocessor. */
export function windresWrapper({ toolchain }: World, program: string): string {
  const flags = ["-E", "-xc", "-DRC_INVOKED"].map((flag) => `--preprocessor-arg=${flag}`);
  return forwarding(program, `--preprocessor=${wrappersOf(toolchain)}/cc`, ...flags);
}

function driver(world: World, program: string, moduleFlags: string[] = []): string {
  const { platform } = world.toolchain;
  const prefix = prefixOf(world);
  return sourcingQuickly("compiler.sh", {
    compiler: [program],
    is_gcc: true,
    preload: PATHS.anyCase,
    bare_output: world.toolchain.bareOutputNames,
    cpu_flags: microarchitectureOf(platform).gccFlags,
    early_flags: stringAbiFlagsOf(platform),
    late_flags: [...moduleFlags, ...prefixFlags(platform, prefix)],
    // The runtime's parts need one another, so they are all static or all shared.
    static_cxx_flags: ["-static-libstdc++", "-static-libgcc", "-L/opt/static-c++"],
    ...refusalsOf(world),
    ...dialectSettings(world.toolchain),
  });
}
