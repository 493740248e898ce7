import { microarchitectureOf } from "@crossbake/platform";
import { dialectSettings } from "./binarybuilder.ts";
import { elfLinker, machOLinker } from "./linkers.ts";
import { PATHS, prefixOf, sysrootOf, type World, wrappersOf } from "./paths.ts";
import { refusalsOf } from "./refusals.ts";
import { prefixFlags, SYSTEMS } from "./systems.ts";
import { forwarding, sameFor, sourcing, sourcingQuickly, type Wrappers } from "./wrapper.ts";

const BIN = `${PATHS.clang}/bin`;
const CLANG = `${BIN}/clang`;
const LLVM_TOOLS = ["ar", "nm", "objcopy", "objdump", "ranlib", "readelf", "size", "strings", "strip"];
/** Build systems ask for these by the compiler's name when they optimise at link time. */
const LTO_TOOLS = ["ar", "nm", "ranlib"];

export function clangWrappers(world: World): Wrappers {
  const { row, floor, platform } = world.toolchain;
  const llvm = (name: string): string => forwarding(`${BIN}/llvm-${name}`);
  return {
    ...sameFor(["cc", "gcc", "clang"], driver(world, [])),
    ...sameFor(["c++", "g++", "clang++"], driver(world, ["--driver-mode=g++"])),
    cpp: driver(world, ["--driver-mode=cpp"]),
    as: sourcing("assembler.sh", {
      assembler: [CLANG, ...targetFlags(world), "-Qunused-arguments", "-c", "-x", "assembler"],
      cpu_flags: microarchitectureOf(platform).clangFlags,
    }),
    "clang-scan-deps": sourcing("scan-deps.sh", { scanner: `${BIN}/clang-scan-deps` }),
    "c++filt": llvm("cxxfilt"),
    ...Object.fromEntries(LLVM_TOOLS.map((name) => [name, llvm(name)])),
    ...Object.fromEntries(LTO_TOOLS.flatMap((name) => ["gcc", "llvm"].map((of) => [`${of}-${name}`, llvm(name)]))),
    ...(row.format === "macho"
      ? {
          ...sameFor(["ld", "lld", "ld.lld", "ld64.lld"], machOLinker(world)),
          dsymutil: forwarding(`${BIN}/dsymutil`),
          lipo: llvm("lipo"),
          otool: llvm("otool"),
          libtool: llvm("libtool-darwin"),
          install_name_tool: llvm("install-name-tool"),
          sw_vers: sourcing("sw-vers.sh", { version: floor }),
          xcrun: sourcing("xcrun.sh", { sdk: sysrootOf(world), version: floor }),
        }
      : sameFor(["ld", "lld", "ld.lld"], elfLinker(world))),
  };
}

function driver(world: World, mode: string[]): string {
  const { toolchain } = world;
  const { row, platform } = toolchain;
  const prefix = prefixOf(world);
  const isApple = row.format === "macho";
  // Without the brackets, a flag that a step does not use would fail every probe with -Werror.
  const quietly = (flags: string[]): string[] => ["--start-no-unused-arguments", ...flags, "--end-no-unused-arguments"];
  return sourcingQuickly("compiler.sh", {
    compiler: [CLANG, ...mode],
    cpu_flags: quietly([...microarchitectureOf(platform).clangFlags]),
    early_flags: quietly([
      ...targetFlags(world),
      `-B${wrappersOf(toolchain)}`,
      ...SYSTEMS[platform.os].clangFlags,
      ...cxxFlags(world),
    ]),
    late_flags: quietly([
      ...["-fuse-ld=lld", `--ld-path=${wrappersOf(toolchain)}/ld`],
      ...prefixFlags(platform, prefix),
      ...(isApple ? [`-F${prefix}/lib`] : []),
      `-L${PATHS.cxx}/lib`,
    ]),
    // Hidden, so that this copy of the runtime stays out of other libraries' way.
    static_cxx_flags: quietly([`-L${PATHS.cxx}/static`, ...(isApple ? ["-Wl,-hidden-lc++"] : [])]),
    // Only a warning until clang 22. A probe with -Werror does not get these.
    lenient_flags: ["-Wno-error=incompatible-pointer-types", "-Werror=incompatible-function-pointer-types"],
    cxx_folder: PATHS.cxx,
    ...refusalsOf(world),
    ...dialectSettings(world.toolchain),
  });
}

function targetFlags(world: World): string[] {
  const { row, platform, floor } = world.toolchain;
  return [
    `--target=${row.clangTarget}${SYSTEMS[platform.os].floorInClangTarget ? floor : ""}`,
    ...["-resource-dir", `${PATHS.clang}/lib/clang`, `--sysroot=${sysrootOf(world)}`],
  ];
}

function cxxFlags({ toolchain: { compilers } }: World): string[] {
  // The language without its library. Libtool misjudges the whole platform if it finds no C++ compiler at all.
  if (!compilers.includes("c++")) return ["-nostdinc++", "-nostdlib++"];
  // No -stdlib: the library answers to either name, and ccache would move the flag to where clang warns of it.
  return ["include", "include/backward"].flatMap((name) => ["-stdlib++-isystem", `${PATHS.cxx}/${name}`]);
}
