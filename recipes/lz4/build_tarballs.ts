import { archiveSource, defineRecipe, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "Lz4",
  version: "1.10.0",
  description: "LZ4 compression",
  homepage: "https://lz4.org/",
  license: "BSD-2-Clause AND GPL-2.0-or-later",
  sources: [
    archiveSource(
      "https://github.com/lz4/lz4/releases/download/v1.10.0/lz4-1.10.0.tar.gz",
      "537512904744b35e232912055ccf8ec66d768639ff3abe5788d90d792ec5f48b",
      { mirrors: ["apt:lz4"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  products: [libraryProduct("liblz4", "liblz4"), executableProduct("lz4", "lz4")],
});
