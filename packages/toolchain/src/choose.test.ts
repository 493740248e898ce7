import { parsePlatform } from "@crossbake/platform";
import { expect, test } from "vitest";
import { chooseToolchain } from "./choose.ts";

const choose = (triplet, wishes = {}) =>
  chooseToolchain(
    { compilers: ["c", "c++"], allowUnsafeFlags: false, lockMicroarchitecture: true, ...wishes },
    parsePlatform(triplet),
  );

test.each([
  ["x86_64-linux-gnu", {}, "clang 22"],
  ["x86_64-linux-gnu", { preferredGccVersion: "12" }, "clang 22"],
  ["x86_64-linux-gnu", { toolchain: "gcc" }, "gcc 14"],
  ["x86_64-linux-gnu", { compilers: ["fortran"], preferredGccVersion: "13.1.0" }, "gcc 13"],
  ["aarch64-linux-gnu-cxx03", { preferredGccVersion: "4.8" }, "gcc 12"],
  ["aarch64-linux-gnu-libgfortran5", { preferredGccVersion: "15" }, "gcc 14"],
  ["aarch64-linux-musl-cxx11", { preferredGccVersion: "12" }, "gcc 14"],
  ["x86_64-w64-mingw32", { preferredGccVersion: "12" }, "gcc 14"],
  ["aarch64-w64-mingw32", {}, "clang 22"],
  ["aarch64-apple-darwin-libgfortran5", { compilers: ["fortran"] }, "clang 22"],
])("%s with %j gets %s", (triplet, wishes, expected) => {
  const { compiler, version } = choose(triplet, wishes);
  expect(`${compiler} ${version.split(".")[0]}`).toBe(expected);
});

test.each([
  ["x86_64-linux-gnu-libgfortran3-cxx03", {}, "Build x86_64-linux-gnu-libgfortran5-cxx03."],
  ["x86_64-linux-gnu-sanitize+memory", {}, "Build x86_64-linux-gnu."],
  ["x86_64-linux-gnu-libstdcxx26", {}, "Build x86_64-linux-gnu."],
  ["x86_64-unknown-freebsd-cxx11", {}, "Build x86_64-unknown-freebsd."],
  ["wasm32-wasi", { compilers: ["c", "fortran"] }, "It has c, c++, go there."],
  ["aarch64-apple-darwin-libgfortran5-cxx11", {}, "Build aarch64-apple-darwin-libgfortran5."],
  ["aarch64-apple-darwin", { toolchain: "gcc" }, "to get clang"],
  ["x86_64-w64-mingw32", { toolchain: "clang" }, "to get gcc"],
  ["x86_64-linux-gnu-cxx11", { toolchain: "clang" }, "Leave `toolchain` out."],
])("%s with %j is refused", (triplet, wishes, hint) => {
  expect(() => choose(triplet, wishes)).toThrow(
    expect.objectContaining({ code: "unsupported-toolchain", hint: expect.stringContaining(hint) }),
  );
});

test("a language's shards come only with that language", () => {
  const kinds = (compilers) => choose("x86_64-linux-gnu", { toolchain: "gcc", compilers }).shardKinds.join();
  expect(kinds(["c"])).not.toMatch(/stdc|fortran|go\b|rust|clang/);
  expect(kinds(["c", "fortran"])).toMatch(/libgfortran/);
});

test("Go raises the floor of Intel macOS", () => {
  expect([["c"], ["c", "go"]].map((compilers) => choose("x86_64-apple-darwin", { compilers }).floor)).toEqual([
    "10.13",
    "11.0",
  ]);
});

test("a recipe's macos raises that floor and no other, and never lowers one", () => {
  const floors = (macos) =>
    ["x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-linux-gnu"].map((name) => choose(name, { macos }).floor);
  expect(floors("10.15")).toEqual(["10.15", "11.0", "2.17"]);
  expect(floors("13")).toEqual(["13.0", "13.0", "2.17"]);
  for (const macos of ["10.9", "99"]) expect(() => floors(macos)).toThrow(`Crossbake has no macOS ${macos}.`);
});
