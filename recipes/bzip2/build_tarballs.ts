import { archiveSource, defineRecipe, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "Bzip2",
  version: "1.0.8",
  description: "Block-sorting compression",
  homepage: "https://sourceware.org/bzip2/",
  license: "bzip2-1.0.6",
  sources: [
    archiveSource(
      "https://sourceware.org/pub/bzip2/bzip2-1.0.8.tar.gz",
      "ab5a03176ee106d3f0fa90e381da478ddae405918153cca248e682cd0c4a2269",
      { mirrors: ["apt:bzip2"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  products: [libraryProduct("libbz2", "libbz2"), executableProduct("bzip2", "bzip2")],
});
