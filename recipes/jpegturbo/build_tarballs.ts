import { archiveSource, defineRecipe, executableProduct, hostBuildDependency, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "JpegTurbo",
  version: "2.1.5",
  description: "A fast JPEG codec",
  homepage: "https://libjpeg-turbo.org/",
  license: "IJG AND BSD-3-Clause AND Zlib",
  sources: [
    archiveSource(
      "https://github.com/libjpeg-turbo/libjpeg-turbo/archive/refs/tags/2.1.5.tar.gz",
      "254f3642b04e309fee775123133c6464181addc150499561020312ec61c1bf7c",
      { mirrors: ["apt:libjpeg-turbo"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  dependencies: [hostBuildDependency("NASM")],
  products: [
    libraryProduct("libjpeg", "libjpeg"),
    executableProduct("cjpeg", "cjpeg"),
    executableProduct("djpeg", "djpeg"),
  ],
});
