import { parseConcretePlatform } from "@crossbake/platform";
import { expect, test } from "vitest";
import { platformTags, pythonNames, pythonVersion } from "./names.ts";

test.each([
  ["aarch64-linux-gnu", ["2.17", "2.28"], "manylinux_2_28_aarch64"],
  ["powerpc64le-linux-gnu", ["2.17"], "manylinux2014_ppc64le.manylinux_2_17_ppc64le"],
  ["s390x-linux-gnu", ["2.17"], "manylinux2014_s390x.manylinux_2_17_s390x"],
  ["loongarch64-linux-gnu", ["2.36"], "manylinux_2_36_loongarch64"],
  ["riscv64-linux-musl", ["1.2.5"], "musllinux_1_2_riscv64"],
  ["aarch64-w64-mingw32", ["10"], "win_arm64"],
  ["wasm32-wasi", ["0.1"], ""],
  ["riscv64-linux-gnu", ["2.27"], "manylinux_2_31_riscv64"],
  ["armv6l-linux-gnueabihf", ["2.17"], "linux_armv6l"],
  ["armv7l-linux-musleabihf", ["1.2.5"], "musllinux_1_2_armv7l"],
  ["armv6l-linux-musleabihf", ["1.2.5"], ""],
  ["x86_64-apple-darwin", ["10.13", "11.3"], "macosx_12_0_x86_64"],
  ["i686-w64-mingw32", ["10"], "win32"],
])("%s with the floors %j is %j", (triplet, floors, tags) => {
  const builds = floors.map((floor) => ({ record: { toolchain: { floor } } }));
  expect(platformTags(parseConcretePlatform(triplet), builds).join(".")).toBe(tags);
});

test("versions and names take Python's forms, or are refused", () => {
  const versions = [pythonVersion("1.2.3+4"), pythonVersion("1.2.3-beta.2", 1), pythonVersion("1.2.3", 0)];
  expect(versions).toEqual(["1.2.3.post4", "1.2.3b2.post1", "1.2.3"]);
  expect(() => pythonVersion("1.2.3-nightly")).toThrow("no version that Python takes");
  expect(["Yaml-CPP", "7zip", "lambda"].map((name) => pythonNames(name).module)).toEqual([
    "yaml_cpp",
    "_7zip",
    "lambda_bin",
  ]);
  expect(() => pythonNames("../a")).toThrow("no name");
});
