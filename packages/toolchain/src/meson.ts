import { type ConcretePlatform, hasSharedLibraries } from "@crossbake/platform";
import { pkgConfigPath } from "./host.ts";
import { hostMachine, type Machine } from "./machine.ts";
import { PROCESSORS, SYSTEMS } from "./systems.ts";

type Section = Record<string, string | boolean | string[] | undefined>;

export function mesonToolchain(machine: Machine, cmakeFile: string): string {
  const { platform, prefix, tool, hasFortran, runsNatively, runner } = machine;
  const sections: Record<string, Section> = {
    binaries: {
      c: tool("cc"),
      cpp: tool("c++"),
      objc: tool("cc"),
      objcpp: tool("c++"),
      fortran: hasFortran ? tool("gfortran") : undefined,
      ...Object.fromEntries(["ar", "ld", "nm", "objcopy", "strip", "pkg-config"].map((name) => [name, tool(name)])),
      windres: platform.os === "windows" ? tool("windres") : undefined,
      cmake: "/usr/bin/cmake",
      exe_wrapper: runner,
    },
    "built-in options": {
      prefix,
      libdir: "lib",
      pkg_config_path: pkgConfigPath(prefix).split(":"),
      ...(!hasSharedLibraries(platform) && { default_library: "static", b_staticpic: false, cpp_eh: "none" }),
    },
    properties: {
      needs_exe_wrapper: !runsNatively,
      cmake_toolchain_file: cmakeFile,
      cmake_defaults: false,
      pkg_config_libdir: pkgConfigPath(prefix).split(":"),
    },
    build_machine: describe(hostMachine().platform),
    host_machine: describe(platform),
  };
  return Object.entries(sections)
    .flatMap(([name, section]) => [
      `[${name}]`,
      ...Object.entries(section).flatMap(([key, value]) => (value === undefined ? [] : `${key} = ${literal(value)}`)),
      "",
    ])
    .join("\n");
}

function describe({ os, arch }: ConcretePlatform): Section {
  const { mesonFamily, cmake, bigEndian } = PROCESSORS[arch];
  return { system: SYSTEMS[os].meson, cpu_family: mesonFamily, cpu: cmake, endian: bigEndian ? "big" : "little" };
}

function literal(value: string | boolean | string[]): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  return typeof value === "boolean" ? `${value}` : `'${value.replace(/[\\']/g, "\\$&")}'`;
}
