import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { baseTriplet, parseLibraryName, parsePlatform, supportedPlatforms, triplet, withTags } from "./index.ts";

describe("triplets", () => {
  test.each([
    ["amd64-pc-linux", "x86_64-linux-gnu"],
    ["i386-unknown-linux-musl", "i686-linux-musl"],
    ["arm64-apple-darwin21.6.0", "aarch64-apple-darwin21"],
    ["arm-linux-musl", "armv7l-linux-musleabihf"],
    ["armv6l-linux-gnueabi", "armv6l-linux-gnueabi"],
    ["ppc64le-linux-gnu-gcc7", "powerpc64le-linux-gnu-libgfortran4"],
    ["rv64-linux", "riscv64-linux-gnu"],
    ["x86_64-freebsd13.4", "x86_64-unknown-freebsd13.4"],
    ["i686-w64-mingw32-libgfortran5-cxx11-libstdcxx30", "i686-w64-mingw32-libgfortran5-cxx11-libstdcxx30"],
    ["x86_64-linux-gnu-mpi+MPICH-cuda+12.1", "x86_64-linux-gnu-cuda+12.1-mpi+mpich"],
    ["any", "any"],
  ])("%s is printed as %s", (written, printed) => expect(triplet(parsePlatform(written))).toBe(printed));

  test("the parts become tags", () => {
    expect(parsePlatform("armv7l-linux-musleabihf-libgfortran5-cxx03-march+neonvfpv4")).toEqual({
      arch: "armv7l",
      os: "linux",
      tags: {
        libc: "musl",
        call_abi: "eabihf",
        libgfortran_version: "5.0.0",
        cxxstring_abi: "cxx03",
        march: "neonvfpv4",
      },
    });
  });

  test.each([
    ["", "does not have the form"],
    ["sparc-linux-gnu", "does not have the form"],
    ["x86_64-linux-gnu-cxx11-libgfortran5", "does not have the form"],
    ["x86_64-linux-gnu-key+a/b", "does not have the form"],
    ["x86_64-apple-darwin-musl", "only Linux has a choice of libc"],
    ["x86_64-linux-gnueabihf", "only 32-bit ARM Linux"],
    ["i686-apple-darwin", "macos does not run on i686"],
    ["x86_64-linux5.4-gnu", "linux takes no version"],
    ["x86_64-linux-gnu-libc+musl", "libc cannot be written as key+value"],
    ["x86_64-linux-gnu-a+1-a+2", "the tag a twice"],
  ])("%j is refused", (written, reason) => expect(() => parsePlatform(written)).toThrow(reason));

  test("a near miss gets the right spelling", () => {
    expect(() => parsePlatform("aarch64-linux-mus")).toThrow(
      expect.objectContaining({ kind: "usage", hint: expect.stringContaining("Did you mean aarch64-linux-musl?") }),
    );
  });

  test("there are 18 distinct supported platforms", () => {
    expect(new Set(supportedPlatforms().map(baseTriplet)).size).toBe(18);
  });

  test("what is printed parses back", () => {
    const word = fc.stringMatching(/^[a-z0-9_.é]{1,8}$/);
    const abiTags = fc.record(
      {
        libgfortran_version: fc.constantFrom("3.0.0", "4.0.0", "5.0.0"),
        cxxstring_abi: fc.constantFrom("cxx03", "cxx11"),
        libstdcxx_version: fc.nat(40).map((patch) => `3.4.${patch}`),
      },
      { requiredKeys: [] },
    );
    const otherTags = fc.dictionary(
      word.filter((key) => !["os", "arch", "libc"].includes(key)),
      word,
    );
    const platforms = fc
      .tuple(fc.constantFrom(...supportedPlatforms()), abiTags, otherTags, fc.option(fc.nat(30)))
      .map(([base, abi, other, osVersion]) => {
        const isVersioned = osVersion !== null && ["macos", "freebsd"].includes(base.os);
        return withTags(base, { ...abi, ...other, ...(isVersioned ? { os_version: `${osVersion}.0.0` } : {}) });
      });
    fc.assert(
      fc.property(platforms, (platform) => void expect(parsePlatform(triplet(platform))).toEqual(platform)),
      { seed: 20261221, numRuns: Number(process.env.CROSSBAKE_FUZZ_RUNS) || 500 },
    );
  });
});

describe("library names", () => {
  test.each([
    ["lib/libz.so.1.3", "linux", "libz", "1.3.0"],
    ["liborc-0.4.so.0.31.0", "freebsd", "liborc-0.4", "0.31.0"],
    ["libz.so", "linux", "libz", undefined],
    ["libpng16.16.dylib", "macos", "libpng16", "16.0.0"],
    ["libx.3.4a.dylib", "macos", "libx.3.4a", undefined],
    ["libiconv-2.dll", "windows", "libiconv", "2.0.0"],
    ["KNN.DLL", "windows", "KNN", undefined],
  ])("%s on %s", (file, os, name, version) => expect(parseLibraryName(file, os)).toEqual({ name, version }));

  test.each([
    ["libz.so.1a", "linux"],
    ["grib.sot.def", "linux"],
    ["libz.so", "macos"],
    ["libiconv.dll.a", "windows"],
  ])("%s is no library on %s", (file, os) => expect(parseLibraryName(file, os)).toBeUndefined());
});
