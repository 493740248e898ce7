import { archiveSource, defineRecipe, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "SQLite",
  version: "3.46.1",
  description: "An SQL database in one file",
  homepage: "https://sqlite.org/",
  license: "blessing",
  // Debian has repacked the release, so no upstream address has these bytes.
  sources: [archiveSource("apt:sqlite3", "d0cdd2ece271b29e7ce18095745d892517ee26d0f270065b3a25c2e9eb11639c")],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  // Tcl scripts put the source together.
  hostTools: ["tcl8.6"],
  products: [libraryProduct("libsqlite3", "libsqlite3")],
});
