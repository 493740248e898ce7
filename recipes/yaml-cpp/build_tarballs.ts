import { archiveSource, defineRecipe, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "yaml_cpp",
  version: "0.8.0",
  description: "A YAML parser and emitter in C++",
  homepage: "https://github.com/jbeder/yaml-cpp",
  license: "MIT",
  // Debian has repacked the release, so no upstream address has these bytes.
  sources: [archiveSource("apt:yaml-cpp", "32c85a5f36633a9005b20261b35fccb0d8ec69e9ef16c67de7d5d007944e3709")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "c++"],
  products: [libraryProduct("libyaml-cpp", "libyaml_cpp")],
});
