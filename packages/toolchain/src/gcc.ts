import { type ConcretePlatform, microarchitectureOf } from "@crossbake/platform";
import { dialectSettings } from "./binarybuilder.ts";
import { PATHS, prefixOf, sysrootOf, type World, wrappersOf } from "./paths.ts";
import { refusalsOf } from "./refusals.ts";
import { prefixFlags } from "./systems.ts";
import { forwarding, refusing, sameFor, sourcingQuickly, type Wrappers } from "./wrapper.ts";

const BINUTILS = "ar as c++filt nm objcopy objdump ranlib readelf size strings strip".split(" ");
const RUNTIME = `${PATHS.gccRuntime}/lib`;

/** Debian's GCC, aimed at Crossbake's sysroot for a Linux platform. */
export function gccWrappers(world: World): Wrappers {
  const { row, compilers } = world.toolchain;
  const prefix = prefixOf(world);
  const tool = (name: string): string => `/usr/bin/${row.gcc?.target}-${name}`;
  // GNU ld reads the libraries that a library needs, and would look for them in the root too.
  const folders = [`${prefix}/lib`, `${prefix}/lib64`, RUNTIME, `${sysrootOf(world)}/usr/lib`];
  const rpaths = world.purpose === "test" ? [`-rpath=${prefix}/lib:${RUNTIME}`] : [];
  return {
    ...sameFor(["cc", "gcc"], driver(world, "gcc")),
    // The language without its library. Libtool misjudges the whole platform if it finds no C++ compiler at all.
    ...sameFor(["c++", "g++"], driver(world, compilers.includes("c++") ? "g++" : "gcc")),
    ...sameFor(["gfortran", "f77"], driver(world, "gfortran", [`-I${prefix}/include`])),
    cpp: driver(world, "cpp"),
    ...sameFor(["clang", "clang++", "lld", "ld.lld"], refusing("This build uses GCC. Use $CC, $CXX or ld.")),
    ...Object.fromEntries(BINUTILS.map((name) => [name, forwarding(tool(name))])),
    ...Object.fromEntries(["ar", "nm", "ranlib"].map((name) => [`gcc-${name}`, forwarding(tool(name))])),
    ...sameFor(
      ["ld", "ld.bfd"],
      forwarding(tool("ld"), `--sysroot=${sysrootOf(world)}`, `-rpath-link=${folders.join(":")}`, ...rpaths),
    ),
  };
}

export function stringAbiFlagsOf({ tags }: ConcretePlatform): string[] {
  return tags.cxxstring_abi === "cxx03" ? ["-D_GLIBCXX_USE_CXX11_ABI=0"] : [];
}

function driver(world: World, program: string, moduleFlags: string[] = []): string {
  const { toolchain } = world;
  const { platform, row } = toolchain;
  const prefix = prefixOf(world);
  return sourcingQuickly("compiler.sh", {
    compiler: [`${PATHS.gcc}/bin/${program}`],
    is_gcc: true,
    cpu_flags: microarchitectureOf(platform).gccFlags,
    early_flags: [
      ...(row.gcc?.flags ?? []),
      ...[`--sysroot=${sysrootOf(world)}`, `-B${wrappersOf(toolchain)}/`, `-B${RUNTIME}/`, "-fPIC"],
      ...stringAbiFlagsOf(platform),
    ],
    late_flags: [...moduleFlags, ...prefixFlags(platform, prefix)],
    // Hidden, so that this copy of the runtime stays out of other libraries' way.
    static_cxx_flags: ["-static-libstdc++", "-static-libgcc", "-Wl,--exclude-libs=libstdc++.a:libgcc_eh.a"],
    ...refusalsOf(world),
    ...dialectSettings(world.toolchain),
  });
}
