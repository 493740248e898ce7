import { expect, test } from "vitest";
import {
  expandCxxstringAbis,
  expandGfortranVersions,
  expandMicroarchitectures,
  microarchitectureOf,
  parsePlatform,
  triplet,
} from "./index.ts";

const printed = (platforms) => platforms.map(triplet).join(" ");

test("C++ string ABIs", () => {
  expect(printed(expandCxxstringAbis(["i686-linux-gnu", "x86_64-apple-darwin", "i686-linux-musl-cxx03", "any"]))).toBe(
    "i686-linux-gnu-cxx11 x86_64-apple-darwin i686-linux-musl-cxx03 any",
  );
  expect(printed(expandCxxstringAbis("x86_64-apple-darwin", { oldAbis: true, skip: () => false }))).toBe(
    "x86_64-apple-darwin-cxx03 x86_64-apple-darwin-cxx11",
  );
});

test("libgfortran versions", () => {
  expect(printed(expandGfortranVersions(["i686-linux-gnu", "x86_64-linux-gnu-sanitize+memory"]))).toBe(
    "i686-linux-gnu-libgfortran5 x86_64-linux-gnu-sanitize+memory",
  );
  const oldVersions = (platform) =>
    expandGfortranVersions(platform, { oldAbis: true }).map(({ tags }) => tags.libgfortran_version);
  expect(oldVersions("aarch64-linux-gnu")).toEqual(["3.0.0", "4.0.0", "5.0.0"]);
  expect(oldVersions("aarch64-apple-darwin")).toEqual(["5.0.0"]);
  expect(oldVersions("riscv64-linux-gnu")).toEqual(["5.0.0"]);
});

test("microarchitectures follow the architecture and the system", () => {
  const marches = (...parameters) => expandMicroarchitectures(...parameters).map(({ tags }) => tags.march);
  expect(marches("x86_64-linux-gnu")).toEqual(["x86_64", "avx", "avx2", "avx512"]);
  expect(marches("aarch64-apple-darwin")).toEqual(["armv8_0", "apple_m1"]);
  expect(marches("aarch64-linux-gnu")).toContain("a64fx");
  expect(marches("aarch64-linux-musl")).toEqual(["armv8_0", "armv8_1", "armv8_2_crypto"]);
  expect(marches(["x86_64-linux-gnu", "i686-linux-gnu"], ["avx2"])).toEqual(["avx2", undefined]);
  expect(marches("x86_64-linux-gnu", ["avx2"], { filter: () => false })).toEqual([undefined]);
  expect(() => marches("x86_64-linux-gnu", ["avx521"])).toThrow("no microarchitecture avx521");
});

test("a march tag gives its flags, and must suit the platform", () => {
  expect(microarchitectureOf(parsePlatform("x86_64-linux-gnu-march+avx2")).clangFlags).toContain("-march=haswell");
  expect(microarchitectureOf(parsePlatform("x86_64-linux-gnu")).gccFlags).toContain("-march=x86-64");
  expect(() => microarchitectureOf(parsePlatform("aarch64-linux-gnu-march+avx2"))).toThrow("no microarchitecture avx2");
});
