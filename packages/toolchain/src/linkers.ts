import { ownSysrootOf, PATHS, prefixOf, sysrootOf, type World } from "./paths.ts";
import { runtimeFoldersOf } from "./runtimes.ts";
import { sourcing, sourcingQuickly } from "./wrapper.ts";

const LATE_FOLDERS = { cxx_folder: PATHS.cxx, openmp_folder: PATHS.openmp };
/** A static copy of a runtime stays out of other libraries' way. */
const PRIVATE_ARCHIVES = ["libc++.a", "libstdc++.a", "libgcc_eh.a", "libgcc-gnu.a"];

export function elfLinker(world: World): string {
  const { toolchain, purpose } = world;
  const [prefix, sysroot] = [prefixOf(world), sysrootOf(world)];
  const folders = purpose === "test" ? [`${prefix}/lib`, ...runtimeFoldersOf(toolchain)] : [];
  const flags = [
    // Version scripts such as zlib's name symbols that do not exist, which GNU ld allows.
    "--undefined-version",
    `--exclude-libs=${PRIVATE_ARCHIVES.join(",")}`,
    ...folders.map((folder) => `-rpath=${folder}`),
  ];
  const needsGnu = toolchain.compilers.includes("go") && toolchain.row.goNeedsGnuLinker;
  return sourcingQuickly("elf-linker.sh", {
    linker: [`${PATHS.clang}/bin/ld.lld`, ...flags],
    library_linker: needsGnu ? ["/usr/bin/ld.bfd", "-nostdlib", "-z", "noexecstack", ...flags] : [],
    direct_flags: [`--sysroot=${sysroot}`, ...[prefix, PATHS.cxx, `${sysroot}/usr`].map((home) => `-L${home}/lib`)],
    empty_object: `${sysroot}/usr/lib/crtend.o`,
    ...LATE_FOLDERS,
  });
}

export function machOLinker(world: World): string {
  const { toolchain, macosSdk } = world;
  const { row, floor } = toolchain;
  return sourcing("macho-linker.sh", {
    // The padding leaves room for the audit to edit load commands.
    linker: [`${PATHS.clang}/bin/ld64.lld`, "-headerpad_max_install_names"],
    direct_flags: [
      ...["-arch", row.clangTarget?.split("-")[0] ?? "", "-platform_version", "macos", floor, floor],
      ...["-syslibroot", sysrootOf(world)],
    ],
    newer: macosSdk ? "" : `${ownSysrootOf(toolchain)}/usr/lib/newer`,
    ...LATE_FOLDERS,
  });
}
