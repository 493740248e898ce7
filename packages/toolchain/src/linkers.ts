import { ownSysrootOf, PATHS, prefixOf, sysrootOf, type World } from "./paths.ts";
import { runtimeFoldersOf } from "./runtimes.ts";
import { sourcing, sourcingQuickly } from "./wrapper.ts";

const LATE_FOLDERS = { cxx_folder: PATHS.cxx, openmp_folder: PATHS.openmp };
/** A static copy of a runtime stays out of other libraries' way. */
const PRIVATE_ARCHIVES = ["libc++.a", "libstdc++.a", "libgcc_eh.a", "libgcc-gnu.a"];
/**
 * Projects give these to any linker that passes for GNU's. They steer its memory and its warnings, but for the first:
 * a link that needs that one fails on an undefined symbol.
 */
const OF_GNU_ALONE = [
  "--copy-dt-needed-entries",
  ...["--reduce-memory-overheads", "--hash-size=", "--max-cache-size=", "--traditional-format"],
  ...["--warn-rwx-segments", "--no-warn-rwx-segments", "--no-error-rwx-segments"],
  ...["--warn-execstack-objects", "--no-warn-execstack", "--no-error-execstack", "--warn-textrel"],
  ...["--no-warn-search-mismatch", "--warn-section-align", "--no-ld-generated-unwind-info"],
];
/** These mean nothing where symbols have no versions. */
const OF_VERSIONS = ["--version-script="];
/** Nor do these where nothing is linked dynamically, and archives are searched in any order. */
const OF_ELF = [
  ...["--start-group", "--end-group", "-(", "-)", "--sort-common", "--warn-common"],
  ...["--as-needed", "--no-as-needed", "--no-undefined", "--allow-shlib-undefined", "--no-allow-shlib-undefined"],
  ...["-Bsymbolic", "-Bsymbolic-functions", "--enable-new-dtags", "--disable-new-dtags"],
  ...["-rpath-link=", "--rpath-link=", "--hash-style=", "--exclude-libs="],
];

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
    dropped: OF_GNU_ALONE,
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

export function peLinker(world: World): string {
  // Libtool asks what the linker can do without naming a target.
  return sourcingQuickly("plain-linker.sh", {
    linker: [`${PATHS.clang}/bin/ld.lld`, "-m", "arm64pe", "--no-insert-timestamp", `-L${sysrootOf(world)}/lib`],
    dropped: [...OF_GNU_ALONE, ...OF_VERSIONS],
    ...LATE_FOLDERS,
  });
}

export function wasmLinker(world: World): string {
  // The default stack has 64 KiB and lies behind the data, which an overflow would overwrite without a trap.
  const stack = ["--stack-first", "-z", `stack-size=${2 ** 20}`];
  return sourcingQuickly("plain-linker.sh", {
    linker: [`${PATHS.clang}/bin/lld`, "-flavor", "wasm", ...stack],
    dropped: [...OF_GNU_ALONE, ...OF_VERSIONS, ...OF_ELF],
    refuse_shared: `${world.toolchain.row.target} has no shared libraries.`,
    ...LATE_FOLDERS,
  });
}
