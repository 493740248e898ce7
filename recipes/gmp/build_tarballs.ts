import { archiveSource, defineRecipe, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "GMP",
  version: "6.3.0",
  description: "Arithmetic on numbers of any size",
  homepage: "https://gmplib.org/",
  license: "LGPL-3.0-or-later OR GPL-2.0-or-later",
  // Debian has repacked the release, so no upstream address has these bytes.
  sources: [archiveSource("apt:gmp", "bd2966e6d277f79328e894a5a9f3ba3fbf2ed2be81def5f48623e30c23fb1572")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  audit: {
    allow: [
      {
        check: "refused-flag",
        platforms: ["x86_64-*", "i686-*", "aarch64-*", "armv6l-*", "armv7l-*"],
        reason: "Configure tries -march flags in turn, and without any it builds for the baseline.",
      },
    ],
  },
  products: [libraryProduct("libgmp", "libgmp")],
});
