import { CHECKS } from "@crossbake/audit";
import { microarchitecturesFor, supportedPlatforms, targetOf, triplet } from "@crossbake/platform";
import { builtLanguages, chooseToolchain, emulationOf } from "@crossbake/toolchain";
import floors from "./floors.json" with { type: "json" };

const CXX_RUNTIMES = {
  linux: "libcrossbake-stdc++.so.6",
  macos: "libcrossbake-cxx.1.dylib",
  freebsd: "libcrossbake-cxx.so.1",
  windows: "cb-stdc++-6.dll",
  wasi: "static",
};
const OTHER_CXX_RUNTIMES: Record<string, string> = { prebuilt: "libcrossbake-stdc++.14.so.6", ucrt: "cb-cxx.dll" };
const SYSTEM_NAMES: Record<string, string> = { macos: "macOS", freebsd: "FreeBSD", windows: "Windows", wasi: "WASI" };

/** The rows of each table that the docs take from code or data. */
const TABLES: Record<string, () => string[][]> = {
  platforms: () => [
    ["Platform", "Default", "Compiler", "Floor", "C++ runtime", "Tests run", "`march` tags"],
    ...supportedPlatforms({ all: true }).map((platform) => {
      const toolchain = chooseToolchain(
        { compilers: ["c"], allowUnsafeFlags: false, lockMicroarchitecture: true },
        platform,
      );
      const { floor, emulator = "" } = targetOf(platform);
      return [
        `\`${triplet(platform)}\``,
        targetOf(platform).extra ? "no" : "yes",
        `${toolchain.compiler} ${toolchain.version}`,
        `${platform.tags.libc ?? SYSTEM_NAMES[platform.os]} ${floor}`,
        OTHER_CXX_RUNTIMES[targetOf(platform).cxx ?? ""] ?? CXX_RUNTIMES[platform.os],
        "impossible" in emulationOf(toolchain) ? "no" : emulator,
        microarchitecturesFor(platform)
          .map(({ name }) => name)
          .join(", "),
      ];
    }),
  ],
  languages: () => [
    ["Platform", "Clang", "GCC", "Fortran", "Go", "Rust's library"],
    ...supportedPlatforms({ all: true }).map((platform) => {
      const row = targetOf(platform);
      const has = (language: "fortran" | "go"): string => (builtLanguages(row).includes(language) ? "yes" : "no");
      return [
        `\`${triplet(platform)}\``,
        row.compiler === "clang" ? "yes" : "no",
        row.gcc?.releases.join(", ") ?? (row.compiler === "gcc" ? "14" : "no"),
        has("fortran"),
        has("go"),
        row.rustLibrary === undefined ? "no" : ["source", "mingw"].includes(row.rustLibrary) ? "compiled" : "Debian's",
      ];
    }),
  ],
  checks: () => [
    ["Check", "Severity", "Finds", "A build's repair"],
    ...CHECKS.map(({ name, severity, finds, mends = "" }) => [`\`${name}\``, severity, finds, mends]),
  ],
  floors: () => [
    ["Floor", "Packages"],
    ...floors.map((names, floor) => [`${floor}`, names.map((name) => `\`${name}\``).join(", ")]).reverse(),
  ],
};

/** Rewrites what lies between `<!-- table NAME -->` and `<!-- end -->`. */
export function withCurrentTables(text: string): string {
  return text.replace(
    /(<!-- table (\w+) -->\n)[\s\S]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => {
      const [heads = [], ...rows] = TABLES[name]?.() ?? [];
      return (
        start + [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("") + end
      );
    },
  );
}
