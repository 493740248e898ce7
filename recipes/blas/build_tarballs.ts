import { archiveSource, defineRecipe, expandGfortranVersions, libraryProduct, supportedPlatforms } from "crossbake";

export default defineRecipe({
  name: "ReferenceBLAS32",
  version: "3.12.1",
  description: "The reference implementation of the Basic Linear Algebra Subprograms",
  homepage: "https://www.netlib.org/blas/",
  license: "BSD-3-Clause-Open-MPI",
  sources: [
    archiveSource(
      "https://github.com/Reference-LAPACK/lapack/archive/refs/tags/v3.12.1.tar.gz",
      "2ca6407a001a474d4d4d35f3a61550156050c48016d949f0da0529c0aa052422",
      { mirrors: ["apt:lapack"] },
    ),
  ],
  scriptFile: "build.sh",
  testFile: "test.sh",
  compilers: ["c", "fortran"],
  platforms: expandGfortranVersions(supportedPlatforms()),
  products: [libraryProduct("libblas", "libblas")],
});
