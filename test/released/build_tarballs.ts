// Every field and constructor of release 0.1.0. Do not edit: users' recipes do not change either.
import {
  anyPlatform,
  archiveSource,
  bash,
  buildDependency,
  type DependencyInput,
  defineRecipe,
  dependency,
  directorySource,
  executableProduct,
  fileProduct,
  fileSource,
  frameworkProduct,
  gitSource,
  hostBuildDependency,
  libraryProduct,
  type ProductInput,
  parsePlatform,
  type RecipeInput,
  runtimeDependency,
  type SourceInput,
} from "crossbake";

const HASH = "AB".repeat(32);
const sources: SourceInput[] = [
  archiveSource("https://example.org/a.tar.gz", HASH, {
    mirrors: ["apt:zlib", "npm:@a/b@1.2.3"],
    unpackTarget: "./a/",
  }),
  fileSource("file:///data/b.txt", ` ${HASH} `, { mirrors: ["b.txt"], filename: "c/b" }),
  gitSource("git@example.org:a/b.git", "1".repeat(40), { unpackTarget: "d", submodules: true }),
  directorySource("bundled", { target: "e", treeHash: "2".repeat(40), followSymlinks: true, readOnly: false }),
  { type: "file", url: "http://example.org/f.patch", sha256: HASH },
];
const products: ProductInput[] = [
  libraryProduct(["liba", "a$nbits"], "a", { dirs: ["$libdir/x"], dontDlopen: true, dlopenFlags: ["RTLD_GLOBAL"] }),
  executableProduct("b", "b", { dirs: ["sbin"], platforms: ["*-linux-*"] }),
  fileProduct("include/c.h", "c"),
  frameworkProduct("D", "d", { platforms: [parsePlatform("arm64-apple-darwin")] }),
];
const dependencies: DependencyInput[] = [
  dependency("Zlib_jll", { compat: "^1.2", buildVersion: "1.3.1+2" }),
  buildDependency("Headers", { path: "../headers" }),
  hostBuildDependency("Tool", { path: "https://example.org/Tool.v1.0.0.json" }),
  runtimeDependency("Data", { platforms: ["X86_64-w64-mingw32"] }),
];

const whole = defineRecipe({
  name: "Whole",
  version: "1.2.3-rc.1+build.5",
  upstreamVersion: "1.2.3rc1",
  description: "Every field",
  homepage: "https://example.org",
  license: "MIT",
  sources,
  script: bash`./configure --prefix=\${prefix} ${["a b", 2]}`,
  test: "true\r\n",
  platforms: ["arm-linux-gnueabihf", "amd64-pc-linux-gnu-cxx11", "*-mingw32", parsePlatform("aarch64-apple-darwin")],
  products,
  dependencies,
  compilers: ["rust", "go", "fortran", "c++", "c"],
  toolchain: "gcc",
  preferredGccVersion: "13",
  glibc: "2.28",
  hostTools: ["nasm", "bc"],
  network: true,
  emulate: true,
  split: ["dev", "debug"],
  allowUnsafeFlags: true,
  lockMicroarchitecture: false,
  audit: { allow: [{ check: "license", path: "lib/*", platforms: ["*-darwin"], reason: "It has none." }] },
});

// One recipe made of another: the fields must stay readable as lists and texts.
const derived: RecipeInput = {
  name: whole.name.toLowerCase(),
  version: whole.version,
  script: whole.script?.replace("configure", "setup"),
  test: whole.dependencies?.map(({ name, type }) => `: ${name} ${type.length}`).join("\n"),
  platforms: [anyPlatform()],
  products: whole.products?.filter(({ names }) => names.some((name) => name.endsWith(".h"))),
  compilers: whole.compilers?.slice(0, 0),
};

export default [
  whole,
  derived,
  defineRecipe({ name: "Least", version: "0.0.0", script: "", platforms: ["i386-linux"] }),
];
