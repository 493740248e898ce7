import type { Target } from "@crossbake/platform";
import type { Compiler } from "@crossbake/recipe";
import type { Releases } from "./releases.ts";

/** What each language adds to the root. Every language links with the C compiler. */
type Kinds = { c: string[] } & Partial<Record<Compiler, string[]>>;

/** The kinds of shard that make up a script's root, the lowest first. `release` is that of a GCC for Linux. */
export function shardKindsOf(
  row: Target,
  releases: Releases,
  languages: readonly Compiler[],
  compiler: "clang" | "gcc",
  release: number | undefined,
): string[] {
  if (languages.length === 0) return ["root"];
  const kinds: Kinds = {
    ...compilerKinds(row, compiler, release),
    go: releases.go?.shardKinds ?? [],
    rust: releases.rust?.shardKinds ?? [],
    node: ["node"],
  };
  const wanted = Object.entries(kinds).filter(([name]) => name === "c" || languages.includes(name as Compiler));
  return ["root", ...wanted.flatMap(([, names]) => names)];
}

function compilerKinds({ format }: Target, compiler: "clang" | "gcc", release: number | undefined): Kinds {
  if (compiler === "clang") {
    return { c: ["clang", "sysroot", ...(format === "pe" ? ["any-case"] : [])], fortran: ["flang", "flang-runtime"] };
  }
  if (release === undefined) return { c: ["sysroot", "any-case"], fortran: ["mingw-fortran"] };
  return {
    c: ["sysroot", `gcc${release}`, "gcc-runtime"],
    "c++": ["libstdc++", `libstdc++-headers${release}`],
    fortran: [`gfortran${release}`, "libgfortran"],
  };
}
