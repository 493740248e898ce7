import { archiveSource, defineRecipe, directorySource, fileProduct } from "crossbake";

export default defineRecipe({
  name: "node_addon",
  version: "1.0.0",
  description: "An example of a Node-API addon",
  license: "MIT",
  sources: [
    directorySource("bundled"),
    archiveSource("npm:node-api-headers@1.9.0", "6cbfac49542194ae2c8f1dee5fa2dc00d66bec9cbf3b59e3a4e5f16d14eb0d19"),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  // Those that Node is released for, and the musl ones of its container images.
  platforms: [
    "x86_64-linux-*",
    "aarch64-linux-*",
    "armv7l-linux-gnueabihf",
    "powerpc64le-linux-gnu",
    "*-apple-darwin",
    "*-w64-mingw32",
  ],
  // A file, since only Node can load it.
  products: [fileProduct("lib/addon.node", "addon")],
});
