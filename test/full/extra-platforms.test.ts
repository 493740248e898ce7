// Windows on ARM, Flang and the C++ libraries for Linux take minutes to make, so test/matrix.ts has those.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspectFile, isCorruption, readSymbols } from "@crossbake/binary";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { build, built, fixture, recipe, recipeFolder, unpacked } from "../support/builds.ts";
import { crossbake, folderWith } from "../support/cli.ts";
import { audited } from "../support/findings.ts";
import { disagreementsWithLlvm } from "../support/llvm.ts";
import { SEEDED } from "../support/seeded.ts";

const S390X = "s390x-linux-gnu";
const LINUX = [S390X, "loongarch64-linux-gnu", "powerpc64le-linux-musl", "riscv64-linux-musl"];
const WASI = "wasm32-wasi";
const unmended = ({ findings }) => findings.filter(({ severity }) => severity !== "fixed");

test("the command lists both sets", async () => {
  const { platforms, extraPlatforms } = (await crossbake(["platforms", "--json"])).json;
  expect(platforms).toHaveLength(18);
  expect(extraPlatforms.map(({ triplet }) => triplet)).toEqual([...LINUX, "aarch64-w64-mingw32", WASI]);
  expect((await crossbake(["platforms"])).stdout.match(/only when named/g)).toHaveLength(6);
});

test("a C library and program are repaired, run and packaged on each further Linux", async () => {
  const { builds, out } = await built(fixture("greeter"), LINUX.join(), { words: ["--force"] });
  expect(builds.map((one) => [one.triplet, one.test, unmended(one)])).toEqual(
    LINUX.map((name) => [name, "passed", []]),
  );
  for (const { tarball, findings } of builds) {
    expect(findings).toContainEqual(expect.objectContaining({ check: "rpath", severity: "fixed" }));
    const { compared, disagreements } = await disagreementsWithLlvm(await unpacked(tarball));
    expect([compared >= 3, disagreements]).toEqual([true, []]);
  }
  const { stdout } = await crossbake([
    "package",
    "npm",
    join(out, "Greeter.v1.0.0.json"),
    "--out",
    folderWith(),
    "--json",
  ]);
  for (const key of ["s390x", "loong64", "ppc64-musl", "riscv64-musl"]) expect(stdout).toContain(`linux-${key}`);
});

test("the audit reads the imports of a big-endian file, also without its section headers", async () => {
  const files = {
    "a.c":
      "int getrandom(void), absent(void); double cos(double); int a(int x) { return getrandom() + absent() + cos(x); }",
  };
  const script = `shared a.c liba -Wl,-soname,liba.so; shared a.c libb -Wl,-soname,libb.so,--hash-style=gnu
    objcopy --strip-sections $libdir/libb.so`;
  const { lines } = await audited("newer-symbol|undefined-symbol|unlinked-library", S390X, script, files);
  for (const name of ["liba", "libb"]) {
    for (const [severity, symbol] of [
      ["error", "getrandom \\(glibc 2.25"],
      ["warning", "absent"],
      ["fixed", "cos from libm"],
    ]) {
      expect(lines).toContainEqual(expect.stringMatching(`^${severity} lib/${name}.so: It imports ${symbol}`));
    }
  }
});

test("cgo may name the processor on s390x, where a recipe without Go may not", async () => {
  expect((await built("go-example", S390X)).last.test).toBe("passed");
  const { last } = await build(recipeFolder({ compilers: ["c"], script: "cc -march=z13 -c -x c /dev/null" }), S390X);
  expect(last.error.message).toContain("-march=z13 would change which processors");
});

test("a dependency with the default platforms follows its user to another, and one with a list does not", async () => {
  const folder = folderWith({
    "user/build_tarballs.json": recipe({ name: "User", compilers: [], dependencies: ["Base"] }),
    "base/build_tarballs.json": recipe({ name: "Base", compilers: [] }),
  });
  expect((await built(join(folder, "user"), S390X)).builds.map(({ recipe }) => recipe)).toEqual(["Base", "User"]);
  const listed = recipe({ name: "Base", compilers: [], platforms: ["*-linux-*"] });
  writeFileSync(join(folder, "base/build_tarballs.json"), JSON.stringify(listed));
  expect((await build(join(folder, "user"), S390X)).json.error.code).toBe("dependency-platform");
});

describe("WASI", () => {
  let last;
  beforeAll(async () => {
    const files = {
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)\nproject(Shout C CXX)
        add_library(shout SHARED shout.cpp)\nadd_executable(main main.c)\ntarget_link_libraries(main shout)\ninstall(TARGETS shout main)`,
      "shout.cpp": `#include <iostream>\n#include <string>\nextern "C" void shout(char *word) { std::cout << std::string(word) + "!\\n"; }`,
      "main.c": `#include <stdio.h>\nvoid shout(char *);
        int main(int count, char **words) { char word[9]; fscanf(fopen(words[1], "r"), "%8s", word); shout(word); return count; }`,
    };
    const fields = {
      compilers: ["c", "c++"],
      script: 'cmake -B out -G Ninja -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -Wno-dev; ninja -C out install',
      test: 'echo hello >word; for file in word "$PWD/word"; do [ "$(run_target main "$file" || echo $?)" = "hello!\n2" ]; done',
      products: [
        { type: "library", names: ["libshout"], variable: "library" },
        { type: "executable", names: ["main"], variable: "main" },
      ],
    };
    ({ last } = await built(recipeFolder(fields, files), WASI));
  });

  test("runs C and C++ under Node, and a library there is a static one", () => {
    expect([last.test, last.products, unmended(last)]).toEqual([
      "passed",
      { library: "lib/libshout.a", main: "bin/main.wasm" },
      [],
    ]);
  });

  test("runs Go, whose compiler has several threads where its programs have one", async () => {
    const files = { "go.mod": "module answer\ngo 1.21\n", "main.go": "package main\nfunc main() { println(42) }\n" };
    const fields = {
      compilers: ["go"],
      script: "go build -o $bindir/answer$exeext",
      test: "run_target answer |& grep -x 42",
    };
    const { last } = await built(recipeFolder(fields, files), WASI, { env: { CROSSBAKE_NPROC: "2" } });
    expect([last.test, unmended(last)]).toEqual(["passed", []]);
  });

  test("links a Meson project, and passes over flags that only ELF has a use for", async () => {
    const files = {
      "meson.build": `project('sum', 'c')
        parts = [static_library('one', 'one.c'), static_library('two', 'two.c')]
        executable('main', 'main.c', link_with: parts, install: true,
          link_args: ['-Wl,--as-needed,-rpath-link,/nowhere,--hash-style=gnu,--exclude-libs,ALL,-('])`,
      "one.c": "int two(void); int one(void) { return 40 + two(); }",
      "two.c": "int two(void) { return 2; }",
      "main.c": "int one(void); int main(void) { return one() != 42; }",
    };
    const fields = {
      compilers: ["c"],
      script: 'meson setup out --cross-file="$MESON_TARGET_TOOLCHAIN"; ninja -C out install',
      test: "run_target main",
      products: [{ type: "executable", names: ["main"], variable: "main" }],
    };
    expect((await built(recipeFolder(fields, files), WASI)).last.test).toBe("passed");
  });

  test("has a reader that agrees with Node's, and survives damage", async () => {
    const path = join(await unpacked(last.tarball), last.products.main);
    const whole = readFileSync(path);
    const read = () => (inspectFile(path).images ?? []).flatMap((image) => readSymbols(path, image));
    const module = new WebAssembly.Module(whole);
    const theirs = [...WebAssembly.Module.imports(module), ...WebAssembly.Module.exports(module)];
    expect(read().map(({ library, name }) => [library, name])).toEqual(
      theirs.map(({ module, name }) => [module, name]),
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(3000), fc.nat(255)), { minLength: 1 }), (edits) => {
        const bytes = Buffer.from(whole);
        for (const [place, byte] of edits) bytes[place] = byte;
        writeFileSync(path, bytes);
        try {
          read();
        } catch (error) {
          expect(isCorruption(error)).toBe(true);
        }
      }),
      SEEDED,
    );
  });

  test("refuses what an engine would, and the building machine's code", async () => {
    const files = {
      "host.c": "int absent(void); int main(void) { return absent(); }",
      "later.c":
        '__attribute__((import_module("wasi_snapshot_preview1"), import_name("sock_open"))) int sock_open(void); int main(void) { return sock_open(); }',
      "a.c": "int main(void) { return 0; }",
    };
    const script = `cc host.c -Wl,--allow-undefined -o $bindir/host; cc later.c -o $bindir/later; cc -msimd128 a.c -o $bindir/simd
      $HOSTCC a.c -o $bindir/native; head -c 100 $bindir/simd >$bindir/cut`;
    const { lines } = await audited(".*", WASI, script, files);
    expect(lines).toEqual([
      expect.stringMatching(/^error bin\/cut: It starts as a binary/),
      expect.stringMatching(/^error bin\/host: It needs env/),
      expect.stringMatching(/^error bin\/later: It imports sock_open/),
      expect.stringMatching(/^error bin\/native: It holds x86_64 ELF code/),
      expect.stringMatching(/^error bin\/simd: It uses simd128/),
    ]);
  });

  test("takes a version script, as the linker for Windows on ARM does", async () => {
    const script = "cc a.c -Wl,--version-script,a.map -Wl,--version-script=a.map -o $bindir/a";
    const files = { "a.c": "int main(void) { return 0; }", "a.map": "{ local: *; };" };
    expect((await audited(".*", WASI, script, files)).status).toBe("built");
  });

  test("says that it has no shared libraries", async () => {
    const failed = await build(recipeFolder({ script: "cc -shared a.c -o liba.so" }, { "a.c": "int a;" }), WASI);
    expect(JSON.stringify(failed.last.error)).toContain("has no shared libraries");
  });

  test("is data in a package for another platform", async () => {
    const script = "mkdir $prefix/share; cp whole.wasm cut.wasm $prefix/share";
    const files = {
      "whole.wasm": Buffer.from("0061736d01000000", "hex"),
      "cut.wasm": Buffer.from("0061736d010000000109", "hex"),
    };
    expect(
      (await built(recipeFolder({ script, compilers: [], platforms: ["any"] }, files), "any")).last.findings,
    ).toEqual([]);
  });
});
