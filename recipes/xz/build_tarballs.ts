import { archiveSource, defineRecipe, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "XZ",
  version: "5.8.1",
  description: "LZMA compression",
  homepage: "https://tukaani.org/xz/",
  license: "0BSD",
  sources: [
    archiveSource(
      "https://github.com/tukaani-project/xz/releases/download/v5.8.1/xz-5.8.1.tar.xz",
      "0b54f79df85912504de0b14aec7971e3f964491af1812d83447005807513cd9e",
      { mirrors: ["apt:xz-utils"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  audit: {
    allow: [
      {
        check: "refused-flag",
        platforms: ["*-apple-darwin"],
        reason: "gettext's probe for CoreFoundation serves only to find the user's language.",
      },
    ],
  },
  products: [libraryProduct("liblzma", "liblzma"), executableProduct("xz", "xz")],
});
