import { archiveSource, defineRecipe, dependency, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "PCRE2",
  version: "10.46.0",
  upstreamVersion: "10.46",
  description: "Perl-compatible regular expressions",
  homepage: "https://pcre2project.github.io/pcre2/",
  license: "BSD-3-Clause WITH PCRE2-exception",
  sources: [
    archiveSource(
      "https://github.com/PCRE2Project/pcre2/releases/download/pcre2-10.46/pcre2-10.46.tar.gz",
      "8d28d7f2c3b970c3a4bf3776bcbb5adfc923183ce74bc8df1ebaad8c1985bd07",
      { mirrors: ["apt:pcre2"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  dependencies: [dependency("Zlib"), dependency("Bzip2")],
  products: [libraryProduct("libpcre2-8", "libpcre2_8"), executableProduct("pcre2grep", "pcre2grep")],
});
