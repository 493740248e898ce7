import type { Platform, PlatformFilter } from "@crossbake/platform";
import type { Compiler, DependencyInput, DlopenFlag, ProductInput, RecipeInput, Waiver } from "./input.ts";
import type { JuliaOrigin } from "./julia-origin.ts";

interface Download {
  /** An `http:`, `https:` or `ftp:` URL, `apt:<source package>`, `npm:<name>@<version>`, or an absolute path (which a `file:` URL becomes). */
  readonly url: string;
  /** In lower case. */
  readonly sha256: string;
  /** Of the same forms as `url`. */
  readonly mirrors: readonly string[];
}

export interface ArchiveSource extends Download {
  readonly type: "archive";
  /** Relative to the source folder and inside it, like every target below; empty for that folder itself. */
  readonly unpackTarget: string;
}

export interface FileSource extends Download {
  readonly type: "file";
  readonly filename: string;
}

export interface GitSource {
  readonly type: "git";
  /** An `http:`, `https:`, `git:` or `ssh:` URL, `user@host:path`, or an absolute path. */
  readonly url: string;
  readonly commit: string;
  readonly unpackTarget: string;
  readonly submodules: boolean;
  /** Set only to leave the pointers of Git LFS as they are. */
  readonly lfs?: false;
  /** A folder that already holds it, as a worker gets one from the submitter. */
  readonly checkout?: string;
}

export interface DirectorySource {
  readonly type: "directory";
  readonly path: string;
  readonly target: string;
  readonly ignore?: "git" | readonly string[];
  readonly treeHash?: string;
  readonly followSymlinks: boolean;
  readonly readOnly: boolean;
}

export type Source = ArchiveSource | FileSource | GitSource | DirectorySource;

/** In a recipe, `names` and `dirs` may still hold variables: `productsFor` expands them. */
export interface Product {
  readonly type: ProductInput["type"];
  readonly names: readonly string[];
  readonly variable: string;
  /** Empty for the usual folders alone. */
  readonly dirs: readonly string[];
  readonly platforms?: PlatformFilter;
  readonly dontDlopen: boolean;
  readonly dlopenFlags: readonly DlopenFlag[];
}

export interface Dependency extends Readonly<Omit<DependencyInput, "platforms">> {
  readonly platforms?: PlatformFilter;
}

/** A checked recipe, with defaults filled in, paths absolute and scripts read. */
export interface Recipe {
  readonly file: string;
  readonly folder: string;
  readonly name: string;
  readonly version: string;
  readonly upstreamVersion?: string;
  readonly description?: string;
  readonly homepage?: string;
  readonly license?: string;
  readonly sources: readonly Source[];
  readonly script: string;
  /** Where `script` was read from, unless it is written in the recipe. */
  readonly scriptFile?: string;
  readonly test?: string;
  readonly testFile?: string;
  readonly platforms: readonly Platform[];
  readonly products: readonly Product[];
  readonly dependencies: readonly Dependency[];
  readonly compilers: readonly Compiler[];
  readonly toolchain?: "clang" | "gcc";
  readonly cxxLibrary?: "libc++";
  readonly preferredGccVersion?: string;
  readonly dialect?: RecipeInput["dialect"];
  readonly glibc?: string;
  readonly macos?: string;
  readonly goVersion?: string;
  readonly rustVersion?: string;
  readonly lockFiles?: readonly string[];
  readonly hostTools: readonly string[];
  readonly network: boolean;
  readonly emulate: boolean;
  readonly split: readonly ("dev" | "debug")[];
  readonly allowUnsafeFlags: boolean;
  readonly lockMicroarchitecture: boolean;
  readonly audit: { readonly allow: readonly (Omit<Waiver, "platforms"> & { platforms?: PlatformFilter })[] };
  readonly julia?: JuliaOrigin;
}
