import type { DependencyInput } from "./input.ts";

/** As written: with `compat` in Julia's syntax. */
export interface JuliaDependency extends Readonly<Pick<DependencyInput, "type" | "name" | "compat" | "buildVersion">> {
  readonly platforms?: readonly string[];
  readonly uuid?: string;
  readonly topLevel?: boolean;
}

/** What a `build_tarballs.jl` says beyond our fields. Its authors expect audit errors to be warnings. */
export interface JuliaOrigin {
  /** The root of the recipe's repository, within which `X_jll` is looked up. */
  readonly treeRoot: string;
  /** Set for a recipe that was read from that repository's history. */
  readonly commit?: string;
  /** Set while `sources` lacks those that the recipe would download a list of. */
  readonly listsSources?: boolean;
  readonly skipAudit: boolean;
  /** Whether its script was written for a GCC before 8, whose `-o name` for Windows adds no `.exe`. */
  readonly bareOutputNames: boolean;
  /** The major releases of the compilers that the script was written for. */
  readonly gccRelease?: number;
  readonly llvmRelease?: number;
  readonly juliaCompat: string;
  readonly lazyArtifacts: boolean;
  readonly initBlock: string;
  readonly augmentPlatformBlock: string;
  /** With the compiler support libraries and plain Julia packages. */
  readonly dependencies: readonly JuliaDependency[];
}
