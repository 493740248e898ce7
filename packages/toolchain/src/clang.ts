import { clangTargetOf, microarchitectureOf, type Target } from "@crossbake/platform";
import { dialectSettings } from "./binarybuilder.ts";
import { elfLinker, machOLinker, peLinker, wasmLinker } from "./linkers.ts";
import { windresWrapper } from "./mingw.ts";
import { PATHS, prefixOf, sysrootOf, type World, wrappersOf } from "./paths.ts";
import { refusalsOf } from "./refusals.ts";
import { prefixFlags, SYSTEMS } from "./systems.ts";
import { forwarding, sameFor, sourcing, sourcingQuickly, type Wrappers } from "./wrapper.ts";

const BIN = `${PATHS.clang}/bin`;
const CLANG = `${BIN}/clang`;
const FORTRAN_FLAGS = ["-idirafter", `${PATHS.flangRuntime}/include`, `-L${PATHS.flangRuntime}/lib`];
const LINKERS = ["ld", "lld", "ld.lld"];
const LLVM_TOOLS = ["ar", "nm", "objcopy", "objdump", "ranlib", "readelf", "size", "strings", "strip"];
/** Build systems ask for these by the compiler's name when they optimise at link time. */
const LTO_TOOLS = ["ar", "nm", "ranlib"];

export function clangWrappers(world: World): Wrappers {
  const { row, platform } = world.toolchain;
  return {
    ...sameFor(["cc", "gcc", "clang"], driver(world, [])),
    ...sameFor(["c++", "g++", "clang++"], driver(world, ["--driver-mode=g++"])),
    cpp: driver(world, ["--driver-mode=cpp"]),
    as: sourcing("assembler.sh", {
      assembler: [CLANG, ...targetFlags(world), "-Qunused-arguments", "-c", "-x", "assembler"],
      cpu_flags: microarchitectureOf(platform).clangFlags,
    }),
    "clang-scan-deps": sourcing("scan-deps.sh", { scanner: `${BIN}/clang-scan-deps` }),
    ...(row.flang && sameFor(["gfortran", "f77", "flang"], flang(world))),
    "c++filt": llvm("cxxfilt"),
    ...Object.fromEntries(LLVM_TOOLS.map((name) => [name, llvm(name)])),
    ...Object.fromEntries(LTO_TOOLS.flatMap((name) => ["gcc", "llvm"].map((of) => [`${of}-${name}`, llvm(name)]))),
    ...FORMAT_TOOLS[row.format](world),
  };
}

const FORMAT_TOOLS: Record<Target["format"], (world: World) => Wrappers> = {
  elf: (world) => sameFor(LINKERS, elfLinker(world)),
  macho: (world) => ({
    ...sameFor([...LINKERS, "ld64.lld"], machOLinker(world)),
    dsymutil: forwarding(`${BIN}/dsymutil`),
    lipo: llvm("lipo"),
    otool: llvm("otool"),
    libtool: llvm("libtool-darwin"),
    install_name_tool: llvm("install-name-tool"),
    sw_vers: sourcing("sw-vers.sh", { version: world.toolchain.floor }),
    xcrun: sourcing("xcrun.sh", { sdk: sysrootOf(world), version: world.toolchain.floor }),
  }),
  pe: (world) => ({
    ...sameFor(LINKERS, peLinker(world)),
    // Both take the machine from the name that they are called by.
    dlltool: forwarding(`${BIN}/${world.toolchain.row.target}-dlltool`),
    windres: windresWrapper(world, `${BIN}/${world.toolchain.row.target}-windres`),
    objdump: sourcing("pe-objdump.sh", { objdump: `${BIN}/llvm-objdump` }),
  }),
  wasm: (world) => sameFor([...LINKERS, "wasm-ld"], wasmLinker(world)),
};

function llvm(name: string): string {
  return forwarding(`${BIN}/llvm-${name}`);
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
    preload: row.format === "pe" ? PATHS.anyCase : "",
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
      ...(toolchain.compilers.includes("fortran") ? FORTRAN_FLAGS : []),
    ]),
    // Hidden, so that this copy of the runtime stays out of other libraries' way.
    static_cxx_flags: quietly([`-L${PATHS.cxx}/static`, ...(isApple ? ["-Wl,-hidden-lc++"] : [])]),
    // Only a warning until clang 22. A probe with -Werror does not get these.
    lenient_flags: ["-Wno-error=incompatible-pointer-types", "-Werror=incompatible-function-pointer-types"],
    cxx_folder: PATHS.cxx,
    sysroot: sysrootOf(world),
    ...refusalsOf(world),
    ...dialectSettings(world.toolchain),
  });
}

function flang(world: World): string {
  const { toolchain } = world;
  const flags = [...microarchitectureOf(toolchain.platform).clangFlags, "-fPIC", `-I${prefixOf(world)}/include`];
  return sourcing("flang.sh", {
    flang: [`${PATHS.flang}/bin/flang`, targetFlag(world), "-Qunused-arguments", ...flags],
    cc: `${wrappersOf(toolchain)}/cc`,
  });
}

function targetFlag({ toolchain: { platform, floor } }: World): string {
  return `--target=${clangTargetOf(platform, floor)}`;
}

function targetFlags(world: World): string[] {
  return [targetFlag(world), "-resource-dir", `${PATHS.clang}/lib/clang`, `--sysroot=${sysrootOf(world)}`];
}

function cxxFlags({ toolchain: { compilers } }: World): string[] {
  // The language without its library. Libtool misjudges the whole platform if it finds no C++ compiler at all.
  if (!compilers.includes("c++")) return ["-nostdinc++", "-nostdlib++"];
  // No -stdlib: the library answers to either name, and ccache would move the flag to where clang warns of it.
  return ["include", "include/backward"].flatMap((name) => ["-stdlib++-isystem", `${PATHS.cxx}/${name}`]);
}
