import { expect, test } from "vitest";
import { HOST, inShell } from "../support/builds.ts";
import { folderWith } from "../support/cli.ts";

const ARM = "aarch64-linux-gnu";
const MAC = "aarch64-apple-darwin";
const CMAKE = "cmake -B out --toolchain $CMAKE_TARGET_TOOLCHAIN -G Ninja >/dev/null; ninja -C out >&2";
const project = (lines) => `cmake_minimum_required(VERSION 3.28)\n${lines}`;

test.each([HOST, MAC, "x86_64-w64-mingw32"])("CMake optimises at link time for %s", async (triplet) => {
  const cwd = folderWith({
    "CMakeLists.txt": project(`project(p C)\nset(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)
      add_library(part STATIC b.c)\nadd_executable(it a.c)\ntarget_link_libraries(it part)`),
    "a.c": "int elsewhere(void); int main(void) { return elsewhere(); }",
    "b.c": "int elsewhere(void) { return 0; }",
  });
  const script = `${CMAKE}; ls out/it$exeext; ar p out/libpart.a >part; { file -b part; strings part; } | grep -cE 'bitcode|gnu.lto_'; grep -c -e -flto out/build.ninja`;
  expect(await inShell(triplet, cwd, script)).toMatch(/^out\/it(\.exe)?\n[1-9]\d*\n[1-9]/);
});

test("CMake and Ninja build a C++20 module", async () => {
  const cwd = folderWith({
    "CMakeLists.txt": project(`project(p CXX)\nset(CMAKE_CXX_STANDARD 20)\nadd_executable(it a.cpp)
      target_sources(it PRIVATE FILE_SET CXX_MODULES FILES m.cppm)`),
    "m.cppm": "export module m; export int answer() { return 42; }",
    "a.cpp": '#include <cstdio>\nimport m;\nint main() { std::printf("%d", answer()); }',
  });
  expect(await inShell(HOST, cwd, `${CMAKE}; out/it`, [])).toBe("42");
});

test.each([HOST, ARM, "riscv64-linux-gnu", "armv7l-linux-gnueabihf"])("ld embeds a file for %s", async (triplet) => {
  const cwd = folderWith({
    data: "F",
    "a.c": "extern char _binary_data_start[]; int main(void) { return *_binary_data_start; }",
  });
  const script =
    "ld -r -b binary data -o data.o; cc a.c data.o; cc -fPIC -c a.c; ld -shared a.o data.o -lc -o a.so; nm a.out a.so";
  expect((await inShell(triplet, cwd, script)).match(/D _binary_data_start/g)).toHaveLength(2);
});

test("as takes GNU's arguments, directly and from the driver", async () => {
  const cwd = folderWith({
    "parts/more.s": ".globl more\nmore: .long VALUE\n",
    "b.s": ".globl last\nlast: aese v0.16b, v1.16b\n",
    "c.c": "int c;",
  });
  const script = `echo '.include "more.s"' | as -EL --noexecstack -march=armv8-a+crypto -I parts --defsym VALUE=7 - b.s
    cc -fno-integrated-as -c c.c; nm -gj a.out c.o | grep -x '[a-z]*.'; file -b a.out c.o | grep -c aarch64`;
  expect(await inShell(ARM, cwd, script)).toMatch(/last\nmore\n(c\.o:\n)?c\n2\n$/);
});

test.each([HOST, "wasm32-wasi"])("options that only GNU's ld has change nothing for %s", async (triplet) => {
  const flags =
    "--reduce-memory-overheads,--hash-size,31,--hash-size=31,--no-warn-rwx-segments,--copy-dt-needed-entries";
  const script = `cc -c a.c; cc a.o -o out; mv out plain; cc -Wl,${flags} a.o -o out 2>&1; cmp out plain && echo same`;
  expect(await inShell(triplet, folderWith({ "a.c": "int main(void) { return 0; }" }), script)).toBe("same\n");
});

test("clang answers GCC's questions for the sysroot and the version", async () => {
  const script = "cc -print-sysroot; c++ --print-sysroot; gcc -dumpfullversion";
  const sysroot = `/opt/${ARM}/${ARM}/sys-root`;
  expect((await inShell(ARM, folderWith(), script)).trim().split("\n")).toEqual([
    sysroot,
    sysroot,
    expect.stringMatching(/^\d+\.\d+\.\d+$/),
  ]);
});

test("ld for macOS knows its target, and says what it cannot do", async () => {
  const script = "cc -c a.c; ld -dylib a.o -lSystem -o a.dylib; file -b a.dylib; ld -r a.o 2>&1 || true";
  expect(await inShell(MAC, folderWith({ "a.c": "int a;" }), script)).toMatch(/arm64 dynamically.*\ncrossbake: .* -r/);
});

test("windres passes a quoted definition and a folder with a space", async () => {
  const cwd = folderWith({ "my parts/id.h": "#define ID 1\n", "a.rc": '#include "id.h"\nSTRINGTABLE { ID, NAME }\n' });
  const script = `windres -I 'my parts' '-DNAME=\\"two-words\\"' a.rc a.o; /usr/bin/strings -el a.o`;
  expect(await inShell("x86_64-w64-mingw32", cwd, script)).toContain("two-words");
});
