import type { PlatformLike } from "@crossbake/platform";

export type Compiler = "c" | "c++" | "fortran" | "go" | "rust" | "node";

export type DlopenFlag = `RTLD_${"LAZY" | "NOW" | "GLOBAL" | "LOCAL" | "NODELETE" | "NOLOAD" | "DEEPBIND" | "FIRST"}`;

interface DownloadInput {
  /** An `http:`, `https:`, `ftp:` or `file:` URL, a path, `apt:<source package>` or `npm:<name>@<version>`. */
  url: string;
  sha256: string;
  /** Other places with the same bytes, tried before `url`. */
  mirrors?: readonly string[];
}

export interface ArchiveSourceInput extends DownloadInput {
  type: "archive";
  /** The folder to unpack into. */
  unpackTarget?: string;
}

export interface FileSourceInput extends DownloadInput {
  type: "file";
  /** By default the last part of `url`. */
  filename?: string;
}

export interface GitSourceInput {
  type: "git";
  url: string;
  /** A full commit hash. */
  commit: string;
  /** The folder that receives the clone's folder. */
  unpackTarget?: string;
  submodules?: boolean;
  /** Unless false, the files of Git LFS are fetched. */
  lfs?: boolean;
}

export interface DirectorySourceInput {
  type: "directory";
  path: string;
  /** The folder that receives the contents. */
  target?: string;
  /** What to leave out: patterns as in `.gitignore`, or `"git"` for what git ignores. */
  ignore?: string | readonly string[];
  /** The git tree hash that the folder must have. */
  treeHash?: string;
  followSymlinks?: boolean;
  /** Mounts the folder instead of copying it. */
  readOnly?: boolean;
}

export type SourceInput = ArchiveSourceInput | FileSourceInput | GitSourceInput | DirectorySourceInput;

export interface ProductInput {
  type: "library" | "executable" | "file" | "framework" | "nodeAddon";
  /** Alternatives; the first that exists counts. */
  names: readonly string[];
  /** The product's name in manifests and generated packages. */
  variable: string;
  /** Folders of the prefix to look in. */
  dirs?: readonly string[];
  /** Triplets, globs or platform values; by default all. */
  platforms?: readonly PlatformLike[];
  dontDlopen?: boolean;
  dlopenFlags?: readonly DlopenFlag[];
}

export interface DependencyInput {
  type: "link" | "build" | "host" | "runtime";
  name: string;
  /** A semver range. */
  compat?: string;
  /** The exact version to build against. */
  buildVersion?: string;
  /** A recipe's folder, a manifest, or `jll:<name>` for a package of Julia's registry. */
  path?: string;
  /** Triplets, globs or platform values; by default all. */
  platforms?: readonly PlatformLike[];
}

/** Lets one audit check's findings pass. */
export interface Waiver {
  check: string;
  /** The file within the prefix; by default all. */
  path?: string;
  /** Triplets, globs or platform values; by default all. */
  platforms?: readonly PlatformLike[];
  reason: string;
}

/** A recipe as it is written. Paths are relative to the recipe's file. */
export interface RecipeInput {
  name: string;
  /** A semantic version. */
  version: string;
  /** The version as upstream spells it, where that is not semver. */
  upstreamVersion?: string;
  description?: string;
  homepage?: string;
  /** An SPDX expression. */
  license?: string;
  sources?: readonly SourceInput[];
  /** The bash that builds and installs into `$prefix`. Give this or `scriptFile`. */
  script?: string;
  scriptFile?: string;
  /** Bash that is run against the packaged tarball. */
  test?: string;
  testFile?: string;
  /** By default `supportedPlatforms()`; `["any"]` for files that suit every machine. */
  platforms?: readonly PlatformLike[];
  products?: readonly ProductInput[];
  dependencies?: readonly DependencyInput[];
  /** By default C and C++. */
  compilers?: readonly Compiler[];
  /** By default this follows the platform and its ABI tags. */
  toolchain?: "clang" | "gcc";
  /** Gives clang a C++ library with an ABI of its own. By default C++ has the ABI of the platform's usual compiler. */
  cxxLibrary?: "libc++";
  /** Where GCC is used, the nearest release that the platform has, such as "13". By default the newest. */
  preferredGccVersion?: string;
  /** Gives the compilers the defaults and the leniency of these older releases. `prefersGcc` takes GCC where there is one. */
  dialect?: { gcc: number; llvm?: number; prefersGcc?: boolean };
  /** The oldest glibc that the output must run on; by default the platform's floor. */
  glibc?: string;
  /** The oldest macOS that the output must run on; by default the platform's floor. */
  macos?: string;
  /** The oldest Go that will do, such as "1.26". By default what a folder source's go.mod asks for. */
  goVersion?: string;
  /** The same for Rust and rust-toolchain.toml. */
  rustVersion?: string;
  /** Each Cargo.lock and go.sum whose packages are fetched for the script, by its path in the source folder. */
  lockFiles?: readonly string[];
  /** Debian packages added to the sandbox. */
  hostTools?: readonly string[];
  /** Lets the script reach the network. */
  network?: boolean;
  /** Lets the script run programs built for the target. */
  emulate?: boolean;
  /** What goes into tarballs of its own: headers and link-time files, and debug symbols. */
  split?: readonly ("dev" | "debug")[];
  /** Lets the script pass `-ffast-math` and its kin. */
  allowUnsafeFlags?: boolean;
  /** Unless false, the wrappers set the instruction set and refuse `-march`. */
  lockMicroarchitecture?: boolean;
  audit?: { allow?: readonly Waiver[] };
}
