// The type check holds the types to what the schema takes.
import { defineRecipe, libraryProduct } from "./constructors.ts";

const least = { name: "A", version: "v1.2" };

defineRecipe({
  ...least,
  script: ["cd a", "make"],
  test: ["true"],
  compilers: ["C", "cxx", "Fortran"],
  platforms: "linux-x64",
  hostTools: "nasm",
  sources: { type: "archive", url: "a", sha256: "sha256:", mirrors: "b" },
  products: [{ type: "library", names: "liba", variable: "a" }, libraryProduct("libb", "b", { dirs: "x" })],
  dependencies: ["Zlib", { name: "XZ", platforms: "win32-x64" }],
  audit: { allow: { check: "license", reason: "It has none." } },
});
// @ts-expect-error: no such language
defineRecipe({ ...least, compilers: "C#" });
// @ts-expect-error: no such field
defineRecipe({ ...least, script: ["make"], prodcuts: [] });
