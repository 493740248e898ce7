import { HOST_TOOLCHAIN_STEM, targetToolchainStem } from "./files.ts";
import { goEnvironment } from "./go.ts";
import { pkgConfigPath } from "./host.ts";
import { hostMachine } from "./machine.ts";
import { HOST_TARGET, PATHS, prefixOf, sysrootOf, type World, wrappersOf } from "./paths.ts";
import { runtimeFoldersOf } from "./runtimes.ts";
import { RUST_HOST, rustEnvironment } from "./rust.ts";
import { SYSTEMS } from "./systems.ts";

type Environment = Record<string, string>;

const FIXED: Environment = {
  WORKSPACE: PATHS.workspace,
  MACHTYPE: HOST_TARGET,
  LLVM_HOST_TARGET: HOST_TARGET,
  rust_host: RUST_HOST,
  CC: "cc",
  CXX: "c++",
  FC: "gfortran",
  SOURCE_DATE_EPOCH: "0",
  ZERO_AR_DATE: "1",
  TZ: "UTC",
  SHELL: "/bin/bash",
  TERM: "screen",
  CHARSET: "UTF-8",
  HOME: "/root",
  USER: "root",
  HISTFILE: `${PATHS.meta}/.bash_history`,
  // Where /sys is empty, as here, LLVM's OpenMP aborts on any processor but x86.
  KMP_TOPOLOGY_METHOD: "flat",
  CCACHE_DIR: "/root/.ccache",
  CCACHE_COMPILERCHECK: "content",
};

/** Each gives four variables: HOSTx, x_FOR_BUILD, BUILD_x and x_BUILD. */
const HOST_TOOLS: Environment = {
  CC: "gcc",
  CXX: "g++",
  FC: "gfortran",
  CPP: "cpp",
  PKG_CONFIG: "pkg-config",
  ...Object.fromEntries(
    "ar as ld lipo nm ranlib readelf objcopy objdump strip".split(" ").map((name) => [name.toUpperCase(), name]),
  ),
};

/** The script's whole environment. */
export function environmentOf(world: World): Environment {
  const { toolchain, name, verbose, nproc } = world;
  const { platform, row, floor, fullTarget } = toolchain;
  const [prefix, stem, { hostPrefix }] = [prefixOf(world), targetToolchainStem(world), PATHS];
  const system = SYSTEMS[platform.os];
  return {
    ...FIXED,
    ...hostToolVariables(),
    SRC_NAME: name,
    prefix,
    bindir: `${prefix}/bin`,
    libdir: `${prefix}/${system.libraryFolder}`,
    includedir: `${prefix}/include`,
    host_prefix: hostPrefix,
    host_bindir: `${hostPrefix}/bin`,
    host_libdir: `${hostPrefix}/lib`,
    host_includedir: `${hostPrefix}/include`,
    target: row.target,
    bb_target: row.target,
    LLVM_TARGET: row.target,
    bb_full_target: fullTarget,
    rust_target: row.rustTarget,
    nproc: `${nproc}`,
    nbits: `${row.bits}`,
    proc_family: row.procFamily,
    dlext: system.libraryExtension,
    exeext: system.programSuffix,
    PATH: [
      ...[wrappersOf(toolchain), `/opt/${row.target}/bin`, PATHS.hostWrappers, `${PATHS.shell}/bin`],
      ...["/usr/local/bin", "/usr/bin", "/usr/sbin", `${hostPrefix}/bin`, `${prefix}/bin`],
    ].join(":"),
    // The root's libraries come first, so that its tools never load a library that was built here.
    LD_LIBRARY_PATH: [
      `/usr/lib/${HOST_TARGET}`,
      `${hostPrefix}/lib`,
      ...(row.target === HOST_TARGET ? [...runtimeFoldersOf(toolchain), `${prefix}/lib64`, `${prefix}/lib`] : []),
    ].join(":"),
    PKG_CONFIG_PATH: pkgConfigPath(prefix),
    PKG_CONFIG_LIBDIR: pkgConfigPath(prefix),
    PKG_CONFIG_SYSROOT_DIR: prefix,
    CMAKE_TARGET_TOOLCHAIN: `${stem}.cmake`,
    MESON_TARGET_TOOLCHAIN: `${stem}.meson`,
    CMAKE_HOST_TOOLCHAIN: `${HOST_TOOLCHAIN_STEM}.cmake`,
    MESON_HOST_TOOLCHAIN: `${HOST_TOOLCHAIN_STEM}.meson`,
    V: `${verbose}`,
    VERBOSE: `${verbose}`,
    USE_CCACHE: "false",
    HIDDEN_PS1: "crossbake:${target}:\\w # ",
    ...(toolchain.compilers.includes("go") ? goEnvironment(world) : {}),
    ...(toolchain.compilers.includes("rust") ? rustEnvironment(world) : {}),
    ...(platform.tags.libc === "glibc" ? { GNU_LIBC_VERSION: `glibc ${floor}` } : {}),
    ...(platform.os === "macos"
      ? { LD: `${wrappersOf(toolchain)}/ld`, SDKROOT: sysrootOf(world), MACOSX_DEPLOYMENT_TARGET: floor }
      : {}),
  };
}

function hostToolVariables(): Environment {
  const { tool } = hostMachine();
  const spellings = (x: string, value: string): [string, string][] =>
    [`HOST${x}`, `${x}_FOR_BUILD`, `BUILD_${x}`, `${x}_BUILD`].map((name) => [name, value]);
  return Object.fromEntries([
    ...Object.entries(HOST_TOOLS).flatMap(([variable, name]) => spellings(variable, tool(name))),
    ...spellings("DSYMUTIL", "dsymutil"),
  ]);
}
