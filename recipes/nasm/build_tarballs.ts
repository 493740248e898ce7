import { archiveSource, defineRecipe, executableProduct } from "crossbake";

export default defineRecipe({
  name: "NASM",
  version: "2.16.3",
  upstreamVersion: "2.16.03",
  description: "The Netwide Assembler for x86",
  homepage: "https://www.nasm.us/",
  license: "BSD-2-Clause",
  sources: [
    archiveSource(
      "https://www.nasm.us/pub/nasm/releasebuilds/2.16.03/nasm-2.16.03.tar.xz",
      "1412a1c760bbd05db026b6c0d1657affd6631cd0a63cddb6f73cc6d4aa616148",
      { mirrors: ["apt:nasm"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  // It is here as a tool for other recipes, which run it on the building machine.
  platforms: ["x86_64-linux-gnu"],
  products: [executableProduct("nasm", "nasm")],
});
