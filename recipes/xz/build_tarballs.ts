import { archiveSource, defineRecipe, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "XZ",
  version: "5.8.1",
  description: "LZMA compression",
  homepage: "https://tukaani.org/xz/",
  license: "0BSD",
  sources: [archiveSource("apt:xz-utils", "0b54f79df85912504de0b14aec7971e3f964491af1812d83447005807513cd9e")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  products: [libraryProduct("liblzma", "liblzma"), executableProduct("xz", "xz")],
});
