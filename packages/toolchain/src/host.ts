import { hostGoWrapper } from "./go.ts";
import { PATHS } from "./paths.ts";
import { forwarding, refusing, sameFor, sourcingQuickly, type Wrappers } from "./wrapper.ts";

const BINUTILS = "ar as c++filt ld nm objcopy objdump ranlib readelf strip".split(" ");

/** The root's own GCC, for programs that a build runs and does not ship. */
export function hostWrappers(): Wrappers {
  const { hostPrefix } = PATHS;
  const driver = (name: string): string =>
    sourcingQuickly("compiler.sh", {
      compiler: [`/usr/bin/${name}`],
      is_gcc: true,
      cpu_flags: [],
      early_flags: [],
      late_flags: ["-isystem", `${hostPrefix}/include`, `-L${hostPrefix}/lib`],
    });
  return {
    ...sameFor(["cc", "gcc"], driver("gcc")),
    ...sameFor(["c++", "g++"], driver("g++")),
    cpp: driver("cpp"),
    gfortran: refusing("There is no Fortran for the building machine."),
    go: hostGoWrapper(),
    lipo: refusing("The building machine has no Mach-O files."),
    ...Object.fromEntries(BINUTILS.map((name) => [name, forwarding(`/usr/bin/${name}`)])),
    "pkg-config": forwarding(
      ...["/usr/bin/env", "-u", "PKG_CONFIG_SYSROOT_DIR", "-u", "PKG_CONFIG_PATH"],
      ...[`PKG_CONFIG_LIBDIR=${pkgConfigPath(hostPrefix)}`, "/usr/bin/pkgconf"],
    ),
  };
}

export function pkgConfigPath(prefix: string): string {
  return ["lib", "lib64", "share"].map((folder) => `${prefix}/${folder}/pkgconfig`).join(":");
}
