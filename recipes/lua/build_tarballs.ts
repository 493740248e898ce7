import { archiveSource, defineRecipe, executableProduct, libraryProduct } from "crossbake";

export default defineRecipe({
  name: "Lua",
  version: "5.4.7",
  description: "The Lua language",
  homepage: "https://www.lua.org/",
  license: "MIT",
  sources: [
    archiveSource(
      "https://www.lua.org/ftp/lua-5.4.7.tar.gz",
      "9fbf5e28ef86c69858f6d3d34eccc32e911c1a28b4120ff3e84aaa70cfbf1e30",
      { mirrors: ["apt:lua5.4"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c"],
  products: [
    libraryProduct(["liblua", "lua54"], "liblua"),
    executableProduct("lua", "lua"),
    executableProduct("luac", "luac"),
  ],
});
