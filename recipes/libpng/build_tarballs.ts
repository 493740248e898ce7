import { archiveSource, defineRecipe, dependency, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "libpng",
  version: "1.6.48",
  description: "The PNG reference library",
  homepage: "http://www.libpng.org/pub/png/libpng.html",
  license: "libpng-2.0",
  sources: [
    archiveSource(
      "https://github.com/pnggroup/libpng/archive/refs/tags/v1.6.48.tar.gz",
      "b17e99026055727e8cba99160c3a9a7f9af788e9f786daeadded5a42243f1dd0",
      { mirrors: ["apt:libpng1.6"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  dependencies: [dependency("Zlib", { compat: "^1.2.12" })],
  products: [libraryProduct(["libpng16", "libpng"], "libpng")],
});
