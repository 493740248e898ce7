import { archiveSource, defineRecipe, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "Zlib",
  version: "1.3.1",
  description: "Deflate compression",
  homepage: "https://zlib.net/",
  license: "Zlib",
  // Debian has repacked the release, so no upstream address has these bytes.
  sources: [archiveSource("apt:zlib", "60dd315c07f616887caa029408308a018ace66e3d142726a97db164b3b8f69fb")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  products: [libraryProduct("libz", "libz")],
});
