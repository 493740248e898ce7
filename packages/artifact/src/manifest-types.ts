import type { ManifestJulia } from "./manifest-julia.ts";

export const MANIFEST_FORMAT = 1;

export interface PackageInfo {
  name: string;
  version: string;
  upstreamVersion?: string;
  description?: string;
  homepage?: string;
  license?: string;
}

/** `<name>.v<version>.json`, as manifest.schema.json describes it. It holds no time and no absolute path. */
export interface Manifest extends PackageInfo {
  formatVersion: typeof MANIFEST_FORMAT;
  /** By triplet. */
  builds: Record<string, ManifestBuild>;
}

export interface ManifestFile {
  /** The name of a file beside the manifest. */
  tarball: string;
  sha256: string;
  size: number;
}

export interface ManifestTree extends ManifestFile {
  treeHash: string;
}

/** What a recipe can split off: headers and link-time files, and debug symbols. */
export type PartName = "dev" | "debug";

export interface ManifestBuild extends ManifestTree {
  logs?: ManifestFile;
  /** Each unpacks into the same prefix as the main tarball, and shares no file with it. */
  parts?: Partial<Record<PartName, ManifestTree>>;
  /** Listed for each build, since builds of one version may come from different runs and different sources. */
  sources: readonly ManifestSource[];
  /** What the recipe's `lockFiles` name. */
  packages?: readonly ManifestPackage[];
  /** By variable. */
  products: Record<string, ManifestProduct>;
  findings: readonly ManifestFinding[];
  dependencies: readonly ManifestDependency[];
  /** Absent where no compiler was offered. */
  toolchain?: ManifestToolchain;
  /** Each shard's id, by its name. */
  shards: Record<string, string>;
  /** The paths of compiler runtimes that ship in the tarball. */
  runtimes: readonly string[];
  /** Absent where the recipe has no test. */
  test?: "passed" | "failed" | "skipped";
  /** Why it was skipped. */
  testReason?: string;
  /** The C library on which the test ran and the libraries were loaded, such as `glibc 2.17`. */
  testLibc?: string;
  /** Only for a Julia recipe. */
  julia?: ManifestJulia;
}

/** `url` is absent for a local source. */
export type ManifestSource =
  | { type: "archive" | "file"; url?: string; sha256: string }
  | { type: "git"; url?: string; commit: string }
  | { type: "directory"; treeHash: string };

/** A crate or a Go module. */
export interface ManifestPackage {
  /** As a package URL has it. */
  type: "cargo" | "golang";
  name: string;
  version: string;
  /** As the lock file has it: a crate's SHA-256 or commit, or a module's `h1:` hash. */
  hash?: string;
  license?: string;
}

export interface ManifestProduct {
  type: "library" | "executable" | "file" | "framework" | "nodeAddon";
  /** Within the tarball. */
  path: string;
  /** The name by which the loader knows a library. */
  soname?: string;
  dontDlopen?: boolean;
  dlopenFlags?: readonly string[];
}

export interface ManifestFinding {
  check: string;
  severity: "error" | "warning" | "fixed";
  path?: string;
  message: string;
  hint?: string;
  /** The recipe's reason, where a waiver made this a warning. */
  waived?: string;
}

export interface ManifestDependency {
  type: "link" | "build" | "host" | "runtime";
  name: string;
  compat?: string;
  /** What the build used. Both are absent for a dependency that was not installed. */
  version?: string;
  treeHash?: string;
  /** Set where it was installed only because another dependency needs it. */
  indirect?: boolean;
}

export interface ManifestToolchain {
  compiler: string;
  version: string;
  fullTarget: string;
  /** The oldest glibc or OS release that the files run on, where the platform has such a floor. */
  floor?: string;
  goVersion?: string;
  rustVersion?: string;
}
