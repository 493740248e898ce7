import { type ConcretePlatform, filterAllows } from "@crossbake/platform";
import type { JuliaOrigin } from "@crossbake/recipe";

/** BinaryBuilder takes its oldest GCC unless a recipe or a tag asks for more. */
const DEFAULT_GCC = 4;
const RUNTIMES_PACKAGE = "CompilerSupportLibraries_jll";
/** The files of that package. */
const JULIA_RUNTIME = /^lib(stdc\+\+|gcc_s(_\w+)?|gfortran|quadmath|gomp|atomic|ssp|winpthread)(\.so\.\d+|-\d+\.dll)$/;

/** What newer compilers refuse in C, and older ones only warned of. */
const ONCE_WARNINGS = ["implicit-function-declaration", "implicit-int", "int-conversion", "return-mismatch"];
/** What clang refuses in C++, and GCC lets pass. */
const CLANG_CXX_ERRORS = [
  "register",
  "c++11-narrowing",
  "reserved-user-defined-literal",
  "missing-template-arg-list-after-template-kw",
];

/** The compiler that a Julia recipe, or one with a `dialect`, was written for. */
export interface Dialect {
  /** The major release of GCC. */
  gcc: number;
  /** That of clang, on a system for which BinaryBuilder uses it. Zero where the recipe does not say. */
  clang?: number;
  /** Whether the output needs GCC's runtimes as Julia has them, and ships none. */
  usesJuliaRuntimes: boolean;
}

interface Wishes {
  julia?: JuliaOrigin;
  dialect?: { gcc: number; llvm?: number; prefersGcc?: boolean };
  platforms?: readonly { tags: Record<string, string> }[];
}

/** A recipe that asks for GCC's runtimes counts on GCC, as for OpenMP. */
export function countsOnGcc({ julia, dialect }: Wishes, platform?: ConcretePlatform): boolean {
  const asked = julia?.dependencies.filter(({ name }) => name === RUNTIMES_PACKAGE) ?? [];
  return dialect?.prefersGcc || asked.some(({ platforms }) => !platform || filterAllows(platforms, platform));
}

export function dialectOf(wishes: Wishes, { os, tags }: ConcretePlatform, compiler: string): Dialect | undefined {
  const { julia, dialect, platforms = [] } = wishes;
  if (!julia && !dialect) return undefined;
  const oldest = tags.libgfortran_version ? 8 : tags.cxxstring_abi === "cxx11" ? 5 : DEFAULT_GCC;
  // What is built for musl alone is a tool for other scripts, and no Julia is there when it runs.
  const isTool = platforms.length === 1 && platforms[0]?.tags.libc === "musl";
  return {
    gcc: Math.max(oldest, julia?.gccRelease ?? dialect?.gcc ?? DEFAULT_GCC),
    clang: os === "macos" || os === "freebsd" ? (julia?.llvmRelease ?? dialect?.llvm ?? 0) : undefined,
    usesJuliaRuntimes: julia !== undefined && compiler === "gcc" && !isTool,
  };
}

/** The shards that go over GCC's, so that its runtimes have the names and symbol versions of Julia's. */
export function juliaRuntimeKinds(dialect: Dialect | undefined, os: string, languages: readonly string[]): string[] {
  if (!dialect?.usesJuliaRuntimes) return [];
  const kind = os === "windows" ? "julia-dlls" : "julia-runtimes";
  return [languages.includes("fortran") ? `${kind}-fortran` : kind];
}

export function isJuliaRuntime(library: string): boolean {
  return JULIA_RUNTIME.test(library);
}

/** The settings of a compiler's wrapper that dialect.sh reads. */
export function dialectSettings(toolchain: {
  dialect?: Dialect;
  compiler: string;
  version: string;
}): Record<string, string | string[]> {
  if (!toolchain.dialect) return {};
  const { gcc, clang } = toolchain.dialect;
  const isClang = toolchain.compiler === "clang";
  const isLenient = gcc < 14 && (clang ?? 0) < 16 && Number.parseInt(toolchain.version, 10) >= 14;
  const pointers = ["incompatible-pointer-types", isClang ? "incompatible-function-pointer-types" : []].flat();
  const demoted = (names: string[]): string[] => names.map((name) => `-Wno-error=${name}`);
  const hasOldCxx = clang === undefined ? gcc < 11 : clang > 0 && clang < 16;
  return {
    has_dialect: "true",
    c_standard: clang === undefined && gcc < 8 ? `-std=gnu${gcc < 5 ? 89 : 11}` : "",
    cxx_standard: hasOldCxx ? "-std=gnu++14" : "",
    c_flags: gcc < 10 && (clang ?? 0) < 11 ? ["-fcommon"] : [],
    fortran_flags: gcc < 10 ? ["-fallow-argument-mismatch", "-fallow-invalid-boz"] : [],
    c_leniency: isLenient ? demoted([...ONCE_WARNINGS, ...pointers]) : [],
    cxx_leniency: isClang ? demoted(CLANG_CXX_ERRORS) : [],
  };
}
