import { microarchitectureOf } from "@crossbake/platform";
import { dialectSettings } from "./binarybuilder.ts";
import { ownSysrootOf, PATHS, prefixOf, sysrootOf, type World, wrappersOf } from "./paths.ts";
import { refusalsOf } from "./refusals.ts";
import { runtimeFoldersOf } from "./runtimes.ts";
import { prefixFlags, SYSTEMS } from "./systems.ts";
import { forwarding, sameFor, sourcing, sourcingQuickly, type Wrappers } from "./wrapper.ts";

const BIN = `${PATHS.clang}/bin`;
const ZIG = `${BIN}/zig`;
const LLVM_TOOLS = ["nm", "objcopy", "objdump", "readelf", "size", "strings", "strip"];

export function clangWrappers(world: World): Wrappers {
  const { row, floor } = world.toolchain;
  const c = driver(world, []);
  return {
    ...sameFor(["cc", "gcc", "clang"], c),
    ...sameFor(["c++", "g++", "clang++"], driver(world, ["--driver-mode=g++"], cxxFlags(world))),
    cpp: driver(world, ["--driver-mode=cpp"]),
    as: driver(world, [], ["-c", "-x", "assembler"]),
    // Zig's copies are static, and start much faster than Debian's.
    ar: forwarding(ZIG, "ar"),
    ranlib: forwarding(ZIG, "ranlib"),
    "c++filt": forwarding(`${BIN}/llvm-cxxfilt`),
    ...Object.fromEntries(LLVM_TOOLS.map((name) => [name, forwarding(`${BIN}/llvm-${name}`)])),
    ...(row.format === "macho"
      ? {
          ...sameFor(["ld", "lld", "ld.lld", "ld64.lld"], machOLinker()),
          dsymutil: forwarding(`${BIN}/dsymutil`),
          lipo: forwarding(`${BIN}/llvm-lipo`),
          otool: forwarding(`${BIN}/llvm-otool`),
          libtool: forwarding(`${BIN}/llvm-libtool-darwin`),
          install_name_tool: forwarding(`${BIN}/llvm-install-name-tool`),
          sw_vers: sourcing("sw-vers.sh", { version: floor }),
          xcrun: sourcing("xcrun.sh", { sdk: sysrootOf(world), version: floor }),
        }
      : sameFor(["ld", "lld", "ld.lld"], elfLinker(world))),
  };
}

function driver(world: World, mode: string[], languageFlags: string[] = []): string {
  const { toolchain } = world;
  const { row, platform, floor } = toolchain;
  const prefix = prefixOf(world);
  const system = SYSTEMS[platform.os];
  const isApple = row.format === "macho";
  // Without the brackets, a flag that a step does not use would fail every probe with -Werror.
  const quietly = (flags: string[]): string[] => ["--start-no-unused-arguments", ...flags, "--end-no-unused-arguments"];
  return sourcingQuickly("compiler.sh", {
    compiler: [ZIG, "clang", ...mode],
    cpu_flags: quietly([...microarchitectureOf(platform).clangFlags]),
    early_flags: quietly([
      `--target=${row.clangTarget}${system.floorInClangTarget ? floor : ""}`,
      ...["-resource-dir", `${PATHS.clang}/lib/clang`, `--sysroot=${sysrootOf(world)}`],
      ...system.clangFlags,
      ...languageFlags,
    ]),
    late_flags: quietly([
      ...["-fuse-ld=lld", `--ld-path=${wrappersOf(toolchain)}/ld`],
      ...prefixFlags(platform, prefix),
      ...(isApple ? [`-F${prefix}/lib`, `-L${ownSysrootOf(toolchain)}/usr/lib/shared-c++`] : []),
    ]),
    static_cxx_flags: quietly([
      `-L${ownSysrootOf(toolchain)}/usr/lib/static-c++`,
      // Hidden, so that this copy of the runtime stays out of other libraries' way.
      ...(isApple ? ["-Wl,-hidden-lc++"] : []),
    ]),
    ...refusalsOf(world),
    ...dialectSettings(world.toolchain),
  });
}

function cxxFlags({ toolchain }: World): string[] {
  // The language without its library. Libtool misjudges the whole platform if it finds no C++ compiler at all.
  if (!toolchain.compilers.includes("c++")) return ["-nostdinc++", "-nostdlib++"];
  return ["-stdlib=libc++", "-stdlib++-isystem", `${ownSysrootOf(toolchain)}/usr/include/c++/v1`];
}

function elfLinker(world: World): string {
  const folders = world.purpose === "test" ? [`${prefixOf(world)}/lib`, ...runtimeFoldersOf(world.toolchain)] : [];
  // Version scripts such as zlib's name symbols that do not exist, which GNU ld allows.
  const flags = ["--undefined-version", "--exclude-libs=libc++.a", ...folders.map((folder) => `-rpath=${folder}`)];
  const needsGnu = world.toolchain.compilers.includes("go") && world.toolchain.row.goNeedsGnuLinker;
  return sourcingQuickly("elf-linker.sh", {
    linker: [ZIG, "ld.lld", ...flags],
    library_linker: needsGnu ? ["/usr/bin/ld.bfd", "-nostdlib", "-z", "noexecstack", ...flags] : [],
  });
}

function machOLinker(): string {
  // The padding leaves room for the audit to edit load commands.
  return sourcing("macho-linker.sh", { linker: [`${BIN}/ld64.lld`, "-headerpad_max_install_names"] });
}
