import { hasSharedLibraries } from "@crossbake/platform";
import type { Machine } from "./machine.ts";
import { PATHS } from "./paths.ts";
import { PROCESSORS, releaseOf, SYSTEMS } from "./systems.ts";

type Variables = Record<string, string | undefined>;

const TOOLS = {
  LINKER: "ld",
  AR: "ar",
  NM: "nm",
  RANLIB: "ranlib",
  OBJCOPY: "objcopy",
  OBJDUMP: "objdump",
  STRIP: "strip",
};

export function cmakeToolchain(machine: Machine): string {
  const { platform, prefix, searchRoots, tool, isTarget, hasFortran, runner } = machine;
  const fixed: Variables = {
    // CMake asks uname, which answers for the target.
    CMAKE_HOST_SYSTEM_NAME: "Linux",
    CMAKE_HOST_SYSTEM_PROCESSOR: "x86_64",
    CMAKE_HOST_SYSTEM_VERSION: SYSTEMS.linux.release,
    ...(isTarget ? systemVariables(machine) : {}),
    CMAKE_C_COMPILER: tool("cc"),
    CMAKE_CXX_COMPILER: tool("c++"),
    CMAKE_Fortran_COMPILER: hasFortran ? tool("gfortran") : undefined,
    CMAKE_RC_COMPILER: platform.os === "windows" ? tool("windres") : undefined,
    CMAKE_CROSSCOMPILING_EMULATOR: runner,
    CMAKE_FIND_ROOT_PATH_MODE_PROGRAM: "NEVER",
    CMAKE_FIND_ROOT_PATH_MODE_LIBRARY: "ONLY",
    CMAKE_FIND_ROOT_PATH_MODE_INCLUDE: "ONLY",
    CMAKE_FIND_ROOT_PATH_MODE_PACKAGE: "ONLY",
  };
  // In the cache, so that -D on the command line wins.
  const defaults: Variables = {
    CMAKE_INSTALL_PREFIX: prefix,
    CMAKE_INSTALL_LIBDIR: isTarget ? undefined : "lib",
    ...Object.fromEntries(Object.entries(TOOLS).map(([variable, name]) => [`CMAKE_${variable}`, tool(name)])),
    ...(isTarget ? compilerTools(machine) : {}),
    CMAKE_INSTALL_NAME_TOOL: platform.os === "macos" ? tool("install_name_tool") : undefined,
    CMAKE_OSX_DEPLOYMENT_TARGET: platform.os === "macos" ? machine.floor : undefined,
  };
  const lists: Record<string, string[]> = {
    CMAKE_FIND_ROOT_PATH: searchRoots,
    CMAKE_SYSTEM_PREFIX_PATH: [prefix],
    // PATH leads to the other machine's prefix, and CMake looks for packages beside the folders of PATH.
    CMAKE_SYSTEM_IGNORE_PREFIX_PATH: [isTarget ? PATHS.hostPrefix : PATHS.prefix],
  };
  return [
    ...defined(fixed).map(([name, value]) => `set(${name} ${quoted(value)})`),
    ...defined(defaults).map(([name, value]) => `set(${name} ${quoted(value)} CACHE STRING "")`),
    ...(!hasSharedLibraries(platform) ? [`set(CMAKE_USER_MAKE_RULES_OVERRIDE ${PATHS.shell}/static-only.cmake)`] : []),
    ...Object.entries(lists).map(([name, values]) => `list(APPEND ${name} ${values.map(quoted).join(" ")})`),
    "",
  ].join("\n");
}

/** What CMake would look for beside the compiler, under names that the wrappers do not have. */
function compilerTools({ tool, isClang }: Machine): Variables {
  const archivers = ["C", "CXX", "ASM", "Fortran"].flatMap((language) =>
    ["ar", "ranlib"].map((name) => [`CMAKE_${language}_COMPILER_${name.toUpperCase()}`, tool(name)]),
  );
  return {
    ...Object.fromEntries(archivers),
    CMAKE_CXX_COMPILER_CLANG_SCAN_DEPS: isClang ? tool("clang-scan-deps") : undefined,
    // The linker's wrapper knows its folder.
    OpenMP_omp_LIBRARY: isClang ? "omp" : undefined,
  };
}

function systemVariables({ platform, sysroot }: Machine): Variables {
  const isApple = platform.os === "macos";
  const version = SYSTEMS[platform.os].cmakeVersion ?? releaseOf(platform);
  return {
    CMAKE_SYSTEM_NAME: SYSTEMS[platform.os].cmake,
    CMAKE_SYSTEM_PROCESSOR: PROCESSORS[platform.arch].cmake,
    CMAKE_SYSTEM_VERSION: version,
    CMAKE_SYSROOT: sysroot,
    CMAKE_OSX_SYSROOT: isApple ? sysroot : undefined,
    DARWIN_MAJOR_VERSION: isApple ? version.split(".")[0] : undefined,
    DARWIN_MINOR_VERSION: isApple ? version.split(".")[1] : undefined,
  };
}

function defined(variables: Variables): [string, string][] {
  return Object.entries(variables).filter((entry): entry is [string, string] => entry[1] !== undefined);
}

function quoted(text: string): string {
  return `"${text.replace(/[\\"$;]/g, "\\$&")}"`;
}
