import { parsePlatform } from "@crossbake/platform";
import { expect, test } from "vitest";
import { chooseToolchain } from "./choose.ts";
import { followingDependencies } from "./cxx-library.ts";

const DEPENDENCIES = {
  // As the first release wrote them, whose C++ shard every recipe had by default.
  OldC: { runtimes: [], shards: { "c++-x86_64-linux-gnu": "" } },
  OldCxx: { runtimes: ["lib/libcrossbake-c++.so.21"], shards: { "c++-x86_64-linux-gnu": "" } },
  OwnStatic: { runtimes: [], shards: { "libc++-x86_64-linux-gnu": "" } },
  Usual: { runtimes: ["lib/libcrossbake-stdc++.so.6"], shards: {} },
};

const libraryFor = (wishes, names, triplet = "x86_64-linux-gnu") =>
  followingDependencies(
    chooseToolchain({ compilers: ["c", "c++"], ...wishes }, parsePlatform(triplet)),
    names.map((name) => ({ name, ...DEPENDENCIES[name] })),
  ).cxxLibrary;

test.each([
  [{}, ["OldC", "Usual"], undefined],
  [{}, ["OldC", "OldCxx"], "libc++"],
  [{}, ["OwnStatic"], "libc++"],
  [{ compilers: ["c"] }, ["OldCxx", "Usual"], undefined],
])("%j with %j gets %s", (wishes, names, expected) => {
  expect(libraryFor(wishes, names)).toBe(expected);
});

test.each([
  [{}, ["OldCxx", "Usual"], /^OldCxx has .* Usual has/],
  [{ cxxLibrary: "libc++" }, ["Usual"], /^This recipe has .* Usual has/],
  [{ toolchain: "gcc" }, ["OldCxx"], /^OldCxx has .* GCC has/],
  [{ toolchain: "gcc", cxxLibrary: "libc++" }, [], /GCC here, which has no libc/],
])("%j with %j is refused", (wishes, names, message) => {
  expect(() => libraryFor(wishes, names)).toThrow(message);
});

test("Windows has one C++ library, whatever the recipe asks of clang", () => {
  expect(libraryFor({ cxxLibrary: "libc++" }, [], "x86_64-w64-mingw32")).toBeUndefined();
});
