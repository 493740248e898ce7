import { CrossbakeError } from "@crossbake/core";
import { baseTriplet, type ConcretePlatform, hasGcc, type Target, triplet } from "@crossbake/platform";
import type { Compiler } from "@crossbake/recipe";
import { countsOnGcc } from "./binarybuilder.ts";
import type { ToolchainWishes } from "./types.ts";

/** The languages that can be built for a platform. */
export function builtLanguages(row: Target): Compiler[] {
  const offered: Partial<Record<Compiler, boolean>> = {
    c: true,
    "c++": true,
    fortran: hasGcc(row) || Boolean(row.flang),
    go: true,
    rust: row.rustLibrary !== undefined,
    node: !row.unknownTo?.includes("node"),
  };
  return (Object.keys(offered) as Compiler[]).filter((language) => offered[language]);
}

/** Throws for what cannot be built, and for a tag that would be untrue. The hint names the nearest that can. */
export function compilerFor(wishes: ToolchainWishes, platform: ConcretePlatform, row: Target): "clang" | "gcc" {
  const { sanitize, libstdcxx_version, libgfortran_version, cxxstring_abi } = platform.tags;
  const instead = (changes: Record<string, string | undefined>): string => {
    const changed = Object.entries({ ...platform.tags, ...changes });
    const tags = changed.filter((tag): tag is [string, string] => tag[1] !== undefined);
    return `Build ${triplet({ ...platform, tags: Object.fromEntries(tags) })}.`;
  };
  if (sanitize) throw unsupported(`Crossbake has no ${sanitize} sanitizer.`, instead({ sanitize: undefined }));
  if (libstdcxx_version) {
    const message = `A tarball brings its own C++ library, so ${triplet(platform)} has a tag without meaning.`;
    throw unsupported(message, instead({ libstdcxx_version: undefined }));
  }
  const language = wishes.compilers.find((name) => !builtLanguages(row).includes(name));
  if (language) {
    const hint = `It has ${builtLanguages(row).join(", ")} there. docs/platforms.md lists where it has ${language}.`;
    throw unsupported(`Crossbake has no ${language} compiler for ${baseTriplet(platform)}.`, hint);
  }
  // Flang's output calls as gfortran's does and needs no libgfortran, so it suits a machine with any.
  const hasGccTag = Boolean(cxxstring_abi || (libgfortran_version && !row.flang));
  const untagged = (): string =>
    instead({ cxxstring_abi: undefined, ...(!row.flang && { libgfortran_version: undefined }) });
  if (hasGccTag && !hasGcc(row)) {
    throw unsupported(`The tags of ${triplet(platform)} describe GCC's runtimes, and it has no GCC.`, untagged());
  }
  if (libgfortran_version && !libgfortran_version.startsWith("5.")) {
    const message = `libgfortran${libgfortran_version.split(".")[0]} belongs to a GCC that is older than Crossbake's.`;
    throw unsupported(message, instead({ libgfortran_version: "5.0.0" }));
  }
  const needsGcc = hasGccTag || (wishes.compilers.includes("fortran") && !row.flang);
  const compiler =
    wishes.toolchain ?? (needsGcc || (countsOnGcc(wishes, platform) && hasGcc(row)) ? "gcc" : row.compiler);
  if (compiler === "gcc" ? !hasGcc(row) : row.compiler !== "clang") {
    const hint = `Leave \`toolchain\` out, to get ${row.compiler} there.`;
    throw unsupported(`Crossbake has no ${compiler} for ${baseTriplet(platform)}.`, hint);
  }
  if (needsGcc && compiler !== "gcc") {
    const reason = hasGccTag ? `The tags of ${triplet(platform)} need` : "Fortran needs";
    throw unsupported(`${reason} GCC, and the recipe asks for clang.`, "Leave `toolchain` out.");
  }
  if (wishes.cxxLibrary && compiler === "gcc" && row.compiler === "clang") {
    throw unsupported(`${triplet(platform)} is built with GCC here, which has no libc++.`, "Leave `cxxLibrary` out.");
  }
  return compiler;
}

export function unsupported(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("unsupported-toolchain", message, { hint, kind: "usage" });
}
