import { archiveSource, defineRecipe, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "Zstd",
  version: "1.5.7",
  description: "Zstandard compression",
  homepage: "https://facebook.github.io/zstd/",
  license: "BSD-3-Clause OR GPL-2.0-only",
  // Debian has repacked the release, so no upstream address has these bytes.
  sources: [archiveSource("apt:libzstd", "0c092ef267edce57ba7f3f2645c861f72eaf5e76273c6c3632869423464b90a5")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "c++"],
  products: [libraryProduct("libzstd", "libzstd"), executableProduct("zstd", "zstd")],
});
