import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isOnPath } from "@crossbake/core";
import { supportedPlatforms, targetOf, triplet } from "@crossbake/platform";
import { chooseToolchain, toolchainFiles } from "@crossbake/toolchain";
import { expect, test } from "vitest";
import {
  build,
  built,
  filesIn,
  fixture,
  HOST,
  inShell,
  MUSL,
  manifestIn,
  recipeFolder,
  unpacked,
} from "../support/builds.ts";
import { crossbake, folderWith, run } from "../support/cli.ts";

const complaints = ({ findings }) => findings.filter(({ severity }) => severity !== "fixed");

test("each release of GCC builds C++ with OpenMP for the floor, and the runtimes ship", async () => {
  const { builds, out } = await built(fixture("gcc"), HOST);
  expect(builds.map((build) => [build.test, complaints(build)])).toEqual(Array(3).fill(["passed", []]));
  const records = builds.map(({ recipe }) => manifestIn(out, `${recipe}.v1.0.0.json`).builds[HOST]);
  expect(records.map(({ toolchain }) => [toolchain.compiler, toolchain.version.slice(0, 2), toolchain.floor])).toEqual(
    ["12", "13", "14"].map((release) => ["gcc", release, "2.17"]),
  );
  const runtimes = ["atomic.so.1", "gcc_s.so.1", "gomp.so.1", "stdc++.so.6"].map((name) => `lib/libcrossbake-${name}`);
  expect(records[0].runtimes).toEqual(runtimes);
  expect(await filesIn(builds[0].tarball)).toContain("share/licenses/crossbake-gcc/COPYING.RUNTIME");

  const folder = await unpacked(builds[0].tarball);
  expect((await run(["env", "-i", join(folder, "bin/program")])).stdout).toContain("GCC 12: 3 threads");
  const { stdout } = await run(["grep", "-rhoaE", "GLIBC_2\\.[0-9]+", join(folder, "lib"), join(folder, "bin")]);
  expect(Math.max(...stdout.match(/\d+$/gm).map(Number))).toBeLessThanOrEqual(17);
});

test.runIf(isOnPath("g++"))("a program of the system's g++ passes a string in, and catches the exception", async () => {
  const lib = join(await unpacked((await built(fixture("gcc"), HOST)).last.tarball), "lib");
  const cwd = folderWith({
    "main.cpp": `#include <iostream>
      void fail(const std::string &text);
      int main() { try { fail("a text that is too long"); } catch (const std::exception &error) { std::cout << error.what(); } }`,
  });
  expect((await run(["g++", "main.cpp", `-L${lib}`, `-Wl,-rpath,${lib}`, "-lthrower"], { cwd })).stderr).toBe("");
  expect((await run(["./a.out"], { cwd })).stdout).toBe("a text that is too long to be kept inline");
});

// No libgcc_s for POWER can be had that is old enough to disagree with ours, so the tarball's files are checked too.
test.for([
  [MUSL, ["lib/libcrossbake-gcc_s.so.1"]],
  ["riscv64-linux-gnu", []],
  ["powerpc64le-linux-gnu", []],
])("GCC's output unwinds in several threads on %s, and brings %j for it", async ([platform, unwinders]) => {
  const { last } = await built(fixture("unwinding"), platform);
  expect([last.test, complaints(last)]).toEqual(["passed", []]);
  expect((await filesIn(last.tarball)).filter((file) => file.includes("gcc_s"))).toEqual(unwinders);
});

test("cxx03 and cxx11 builds differ in their strings, and the audit catches a wrong tag", async () => {
  const files = { "thrower.cpp": readFileSync(join(fixture("gcc"), "src/thrower.cpp"), "utf8") };
  const folder = (flags) =>
    recipeFolder(
      { compilers: ["c", "c++"], script: `mkdir $libdir; c++ ${flags} -shared thrower.cpp -o $libdir/libthrower.so` },
      files,
    );
  const { builds } = await built(folder(""), `${HOST}-cxx03,${HOST}-cxx11`);
  const [old, modern] = await Promise.all(
    builds.map(async ({ tarball }) => readFileSync(join(await unpacked(tarball), "lib/libthrower.so"), "latin1")),
  );
  expect([old, modern].map((bytes) => /_Z4failRK(Ss|NSt7__cxx11)/.exec(bytes)[1])).toEqual(["Ss", "NSt7__cxx11"]);

  const audited = await crossbake(["audit", builds[0].tarball, "--platform", `${HOST}-cxx11`, "--json"]);
  const failed = await build(folder("-U_GLIBCXX_USE_CXX11_ABI"), `${HOST}-cxx03`);
  for (const result of [audited.json, failed.last]) {
    expect(complaints(result)).toEqual([expect.objectContaining({ check: "cxx-abi", severity: "error" })]);
  }
});

test("reference BLAS multiplies two matrices, and brings libgfortran", async () => {
  const { last } = await built("blas", `${HOST}-libgfortran5`);
  expect([last.test, complaints(last)]).toEqual(["passed", []]);
  expect(await filesIn(last.tarball)).toContain("lib/libcrossbake-gfortran.so.5");
});

test("each release of gfortran agrees with the one library about reals, rounding and threads", async () => {
  const { builds } = await built(fixture("fortran"), HOST);
  expect(builds.map((build) => [build.test, complaints(build)])).toEqual(Array(3).fill(["passed", []]));
});

test("Meson finds Fortran, whose 128-bit reals work", async () => {
  const files = {
    "meson.build": "project('root', 'fortran')\nexecutable('root', 'root.f90', install: true)",
    "root.f90": "real(16), volatile :: x = 2\nprint '(F33.30)', exp(log(x) / 2)\nend",
  };
  const script = 'meson setup out --cross-file="$MESON_TARGET_TOOLCHAIN"; ninja -C out install';
  const check = "run_target root | grep -F 1.414213562373095048801688724210";
  expect((await built(recipeFolder({ compilers: ["fortran"], script, test: check }, files))).last.test).toBe("passed");
});

test.each([
  ["go-example", "go_example", "goVersion"],
  ["rust-example", "rust_example", "rustVersion"],
])("%s builds offline for another processor, twice to the same bytes", async (folder, name, field) => {
  const triplet = "aarch64-linux-gnu";
  const { last, out } = await built(folder, triplet, { words: ["--force"] });
  expect([last.test, complaints(last)]).toEqual(["passed", []]);
  expect(manifestIn(out, `${name}.v1.0.0.json`).builds[triplet].toolchain[field]).toMatch(/^1\.\d+\.\d+$/);
  const again = await built(folder, triplet, { words: ["--force", "--skip-test"], env: { CROSSBAKE_NPROC: "3" } });
  expect(again.last.sha256).toBe(last.sha256);
});

test("a library in Go runs on 32-bit x86, where LLD would misplace its thread-local storage", async () => {
  const script =
    "go build -buildmode=c-archive -o twice.a ./library; mkdir $libdir; cc -shared -pthread -u twice twice.a -o $libdir/libtwice.so";
  const sources = [{ type: "directory", path: join(fixture("go"), "src") }];
  const check = `echo 'int twice(int); int main(void) { return twice(21) != 42; }' >check.c
    cc check.c -o check -ltwice; run_target ./check`;
  const { last } = await built(
    recipeFolder({ compilers: ["c", "go"], sources, script, test: check }),
    "i686-linux-gnu",
  );
  expect([last.test, complaints(last)]).toEqual(["passed", []]);
});

test("Rust's threads find their storage on 32-bit ARM", async () => {
  const { last } = await built(fixture("rust"), "armv7l-linux-gnueabihf");
  expect([last.test, complaints(last)]).toEqual(["passed", []]);
});

test("one platform that cannot be built stops the run before any work", async () => {
  const { status, json } = await build(recipeFolder(), `${HOST},${HOST}-libgfortran3`);
  expect([status, json.builds, json.error.hint]).toEqual([2, [], `Build ${HOST}-libgfortran5.`]);
});

test("Rust uses no extension that a platform's baseline lacks, although its own baselines do", async () => {
  const platforms = supportedPlatforms({ all: true }).filter((platform) => targetOf(platform).rustLibrary);
  const lines = platforms.flatMap((platform) => {
    const toolchain = chooseToolchain({ compilers: ["c", "rust"], lockMicroarchitecture: true }, platform);
    const files = [...toolchainFiles({ toolchain, name: "a", purpose: "build", nproc: 1 }).values()];
    const wrapper = files.find(({ text }) => text?.includes(`rust_target=${toolchain.row.rustTarget}`)).text;
    const ask = (who, flags) =>
      `/usr/bin/rustc --print cfg --target ${toolchain.row.rustTarget} ${flags.join(" ")} | sed 's/^/${who} ${triplet(platform)} /'`;
    return [ask("ours", wrapper.match(/-Ctarget-[\w=+,-]+/g) ?? []), ask("theirs", [])];
  });
  const answers = await inShell(HOST, folderWith(), lines.join("\n"), ["--compilers", "c,rust"]);
  const beyond = answers.match(/^\w+ (?!aarch64-apple)\S+(?= target_feature="(sse3|lsx|lse|vector|v)")/gm);
  expect(beyond).toEqual(
    ["x86_64-apple-darwin", "x86_64-w64-mingw32", "loongarch64-linux-gnu"].map((name) => `theirs ${name}`),
  );
});
