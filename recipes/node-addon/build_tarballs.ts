import { defineRecipe, directorySource, nodeAddonProduct } from "crossbake";

export default defineRecipe({
  name: "node_addon",
  version: "1.0.0",
  description: "An example of a Node-API addon",
  license: "MIT",
  sources: [directorySource("bundled")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "node"],
  // Those that Node is released for, and the musl ones of its container images.
  platforms: [
    "x86_64-linux-*",
    "aarch64-linux-*",
    "armv7l-linux-gnueabihf",
    "powerpc64le-linux-gnu",
    "*-apple-darwin",
    "*-w64-mingw32",
  ],
  products: [nodeAddonProduct("addon", "addon")],
});
