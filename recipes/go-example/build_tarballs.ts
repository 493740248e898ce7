import { defineRecipe, directorySource, executableProduct } from "crossbake";

export default defineRecipe({
  name: "go_example",
  version: "1.0.0",
  description: "An example of a Go program, with cgo and a vendored module",
  license: "MIT",
  sources: [directorySource("bundled")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "go"],
  products: [executableProduct("greet", "greet")],
});
