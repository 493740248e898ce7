import { defineRecipe, directorySource, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "rust_example",
  version: "1.0.0",
  description: "An example of a Rust library for C, with a build script and a vendored crate",
  license: "MIT",
  sources: [directorySource("bundled")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "rust"],
  products: [libraryProduct(["libdivide", "divide"], "libdivide")],
});
