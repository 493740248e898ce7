import { archiveSource, defineRecipe, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "Libffi",
  version: "3.4.8",
  description: "Calls to functions whose types are known only at run time",
  homepage: "https://sourceware.org/libffi/",
  license: "MIT",
  sources: [
    archiveSource(
      "https://github.com/libffi/libffi/archive/refs/tags/v3.4.8.tar.gz",
      "cbb7f0b3b095dc506387ec1e35b891bfb4891d05b90a495bc69a10f2293f80ff",
      { mirrors: ["apt:libffi"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  products: [libraryProduct("libffi", "libffi")],
});
