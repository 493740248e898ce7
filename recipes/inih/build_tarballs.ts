import { archiveSource, defineRecipe, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "inih",
  version: "59.0.0",
  upstreamVersion: "r59",
  description: "A small parser of INI files",
  homepage: "https://github.com/benhoyt/inih",
  license: "BSD-3-Clause",
  sources: [
    archiveSource(
      "https://github.com/benhoyt/inih/archive/refs/tags/r59.tar.gz",
      "062279922805f5e9a369551a08d5ddb506140fe50774183ffdbb7c22bb97e3f4",
      { mirrors: ["apt:libinih"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "c++"],
  products: [libraryProduct("libinih", "libinih"), libraryProduct("libINIReader", "libINIReader")],
});
