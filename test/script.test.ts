import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { build, built, filesIn, HOST, inShell, manifestIn, recipeFolder, unpacked } from "./support/builds.ts";
import { crossbake, folderWith } from "./support/cli.ts";
import { onTerminal } from "./support/terminal.ts";

const ARM = "aarch64-linux-gnu";

describe("a failed script", () => {
  test("names its line, shows the log's end in order, and writes no tarball", async () => {
    const script = "echo one\necho two >&2\necho three >/dev/stdout\nls /absent\necho never";
    const { status, last, out, stderr } = await build(recipeFolder({ script }));
    expect([status, last.status, last.error.code]).toEqual([1, "failed", "script-failed"]);
    expect(last.error.message).toMatch(
      /status 2 at line 4: ls \/absent\n {2}\| one\n {2}\| two\n {2}\| three\n {2}\| ls: cannot access/,
    );
    expect(last.error.hint).toMatch(/crossbake build \S+ x86_64-linux-gnu --debug/);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(out)).toEqual([]);
  });

  test.each([
    ["true\nexit 3", "status 3 at line 2"],
    ["step() {\n  false\n}\nstep", "status 1 at line 2"],
    ["touch ran\nif true; then\nfi", "status 2 at line 3"],
  ])("%j is placed", async (script, place) => {
    expect((await build(recipeFolder({ script }))).last.error.message).toContain(place);
  });

  test("says why at once, and stops no other platform", async () => {
    const { builds, out, stderr } = await build(recipeFolder({ script: `[ $target != ${ARM} ]` }), `${ARM},${HOST}`);
    expect(stderr).toMatch(/^Demo aarch64-linux-gnu: failed \(.*\): The script failed with status 1 at line 1/m);
    expect(builds.map(({ status }) => status)).toEqual(["failed", "built"]);
    expect(Object.keys(manifestIn(out).builds)).toEqual([HOST]);
  });

  test("is stopped by --timeout, and by the limit on its log", async () => {
    const slow = await build(recipeFolder({ script: "sleep 1000" }), HOST, { words: ["--timeout", "1"] });
    expect(slow.last.error.message).toContain("--timeout");
    const loud = await build(recipeFolder({ script: "yes" }), HOST, { env: { CROSSBAKE_MAX_LOG_SIZE: "1M" } });
    expect(loud.last.error).toMatchObject({
      code: "limit-exceeded",
      hint: expect.stringContaining("CROSSBAKE_MAX_LOG_SIZE"),
    });
  });
});

test("the log ships in its own tarball, and --verbose shows it", async () => {
  const { out, stderr } = await built(recipeFolder({ script: "echo out; echo err >&2; echo out" }), HOST, {
    words: ["--verbose"],
  });
  const logs = await unpacked(join(out, `Demo-logs.v1.0.0.${HOST}.tar.gz`));
  expect(gunzipSync(readFileSync(join(logs, "logs/Demo/Demo.log.gz"))).toString()).toBe("out\nerr\nout\n");
  expect(stderr).toContain(`[Demo ${HOST}] err`);
});

test("a terminal gets a live line, which is erased again", async () => {
  const terminal = onTerminal(["build", recipeFolder({ script: "sleep 1" }), HOST, "--out", folderWith()]);
  await terminal.expect(/Demo x86_64-linux-gnu {2}script {2}\d/);
  expect(await terminal.ended).toBe(0);
  expect(terminal.raw()).toContain("\x1b[1A\x1b[J");
});

test.each([
  [["build"], "usage"],
  [["build", "bzip3"], "recipe-not-found"],
  [["build", "bzip2", "x86_64-linux-gnuu"], "invalid-triplet"],
  [["build", "bzip2", "--jobs", "0"], "usage"],
  [["build", "bzip2", `${HOST}-march+avx3`], "unknown-microarchitecture"],
])("%j is wrong usage, and still one JSON document", async (words, code) => {
  const { status, json } = await crossbake([...words, "--json"], { cwd: folderWith() });
  expect([status, json.ok, json.error.code]).toEqual([2, false, code]);
});

describe("the licence", () => {
  test("is found beside extra folders", async () => {
    const files = { "demo-1.0/Copying.txt": "free", "patches/a.patch": "", "build/notes": "" };
    expect(await filesIn((await built(recipeFolder({ licensed: false }, files))).last.tarball)).toEqual([
      "share/licenses/Demo/Copying.txt",
    ]);
  });

  test("is an error where there is none, which says how to supply or waive it", async () => {
    const { last } = await build(recipeFolder({ licensed: false }));
    expect(last.error.hint).toMatch(/install_license.*waive/);
  });
});

describe("the environment", () => {
  test.each([
    ["armv7l-linux-musleabihf", "arm-linux-musleabihf 32 arm so  lib Linux armv7l armv7-unknown-linux-musleabihf"],
    ["aarch64-apple-darwin", "aarch64-apple-darwin20 64 arm dylib  lib Darwin aarch64 aarch64-apple-darwin"],
    ["x86_64-unknown-freebsd", "x86_64-unknown-freebsd13.4 64 intel so  lib FreeBSD amd64 x86_64-unknown-freebsd"],
    ["i686-w64-mingw32", "i686-w64-mingw32 32 intel dll .exe bin MSYS_NT-6.3 i686 i686-pc-windows-gnu"],
  ])("describes %s, and its tools work bare and prefixed", async (triplet, expected) => {
    const extra = { darwin: "dsymutil lipo otool install_name_tool libtool ld64.lld", mingw: "dlltool windres winmc" };
    const tools = `cc c++ cpp gcc g++ ar as c++filt ld nm objcopy objdump ranlib readelf strip patchelf ${extra[/darwin|mingw/.exec(triplet)] ?? ""}`;
    const script = `echo "$target $nbits $proc_family $dlext $exeext \${libdir##*/} $(uname -sm) $rust_target"
      for tool in ${tools}; do cmp "$(command -v $tool)" "$(command -v $target-$tool)"; done
      echo 'int f(void) { return 1; }' >f.c; $target-cc -Werror -S f.c; as f.s -o f.o; ar cr f.a f.o; ranlib f.a; nm f.a | grep -q ' T _\\?f'
      echo 'int main(void) { return 0; }' >host.c; $HOSTCC host.c -o host; ./host; [ "$CC_FOR_BUILD" = "$BUILD_CC" ]`;
    expect(await inShell(triplet, folderWith(), script)).toBe(`${expected}\n`);
  });

  test("wrappers refuse -march and unsafe maths with the option that allows them", async () => {
    const files = { "a.c": "int a;", Makefile: "all:\n\t@$(CC) $(FLAG) -c a.c" };
    const script = "make FLAG=-march=native || make FLAG=-ffast-math";
    const { message } = (await build(recipeFolder({ script }, files))).last.error;
    expect(message).toMatch(
      /cc -march=native -c a\.c[\s\S]*lockMicroarchitecture[\s\S]*cc -ffast-math -c a\.c[\s\S]*allowUnsafeFlags/,
    );
    const allowed = {
      script: "make FLAG='-march=haswell -Ofast'",
      lockMicroarchitecture: false,
      allowUnsafeFlags: true,
    };
    expect((await build(recipeFolder(allowed, files))).status).toBe(0);
  });

  test("C++ without c++ among the compilers says so", async () => {
    const { last } = await build(recipeFolder({ script: "c++ -c a.cpp" }, { "a.cpp": "#include <vector>" }));
    expect(last.error.hint).toContain('add "c++"');
  });

  test("GNU ld's --default-symver works", async () => {
    const script = "cc -shared a.c -Wl,-soname,liba.so.4,--default-symver -o a.so; nm -D --defined-only a.so";
    expect(await inShell(ARM, folderWith({ "a.c": "int a;" }), script)).toContain("a@@liba.so.4");
  });

  test("atomic_patch applies all of a patch or none", async () => {
    const change = (name, from) => `--- a/${name}\n+++ b/${name}\n@@ -1 +1 @@\n-${from}\n+changed\n`;
    const creation = "--- /dev/null\n+++ b/new\n@@ -0,0 +1 @@\n+new\n";
    const cwd = folderWith({
      "tree/one": "one\n",
      "tree/two": "two\n",
      bad: change("one", "one") + creation + change("two", "other"),
      good: change("one", "one") + change("two", "two"),
    });
    const script = "cd tree; ! atomic_patch -s -p1 ../bad >/dev/null; ls; cat *; atomic_patch -s -p1 ../good; cat *";
    expect(await inShell(HOST, cwd, script)).toBe("one\ntwo\none\ntwo\nchanged\nchanged\n");
  });

  test("the small helpers do as BinaryBuilder's", async () => {
    const cwd = folderWith({ "aux/config.sub": "old", "a.c": "# include <Windows.h>\n" });
    const script = `update_configure_scripts >/dev/null; aux/config.sub riscv64-linux-musl
      replace_includes Windows.h windows.h; cat a.c
      flagon -Wl,--whole-archive; flagon --platform x86_64-apple-darwin14 -Wl,--whole-archive -Wl,--no-whole-archive
      apk add --no-cache cmake ninja; apk del cmake; cmake --version >/dev/null; apk add nasm 2>&1 | grep -o 'hostTools: [^ ]*'
      chown 7:7 a.c; install_license 2>/dev/null || echo $?`;
    expect((await inShell(HOST, cwd, script)).split("\n")).toEqual([
      ...["riscv64-unknown-linux-musl", "# include <windows.h>", "-Wl,--whole-archive", "-Wl,-all_load"],
      ...['hostTools: ["nasm"]', "1", ""],
    ]);
  });

  test("CMake, Meson and pkg-config find nothing of the root, for the target or the host", async () => {
    const cwd = folderWith({
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)\nproject(p C)\nfind_library(A ltdl)\nfind_path(B ltdl.h)\nfind_library(C m REQUIRED)
        file(APPEND \${CMAKE_SOURCE_DIR}/found "\${A} \${B} \${CMAKE_SYSTEM_PROCESSOR}\\n")`,
      "meson.build": `project('p', 'c')\nassert(not dependency('libcrypt', method: 'pkg-config', required: false).found())
        assert(not meson.get_compiler('c').has_header('ltdl.h'))\nassert(host_machine.cpu_family() == 'aarch64')
        run_command('true', check: true)\nexecutable('tool', 'main.c', native: true)\nexecutable('program', 'main.c')`,
      "main.c": "int main(void) { return 0; }",
    });
    const script = `ls /usr/include/ltdl.h /usr/lib/*/pkgconfig/libcrypt.pc; ! pkg-config --exists libcrypt
      cmake -B t --toolchain $CMAKE_TARGET_TOOLCHAIN; cmake -B h --toolchain $CMAKE_HOST_TOOLCHAIN
      meson setup m --cross-file $MESON_TARGET_TOOLCHAIN --native-file $MESON_HOST_TOOLCHAIN; ninja -C m; m/tool; file m/program`;
    expect(await inShell(ARM, cwd, script)).toContain("ARM aarch64");
    expect(readFileSync(join(cwd, "found"), "utf8")).toBe(
      "A-NOTFOUND B-NOTFOUND aarch64\nA-NOTFOUND B-NOTFOUND x86_64\n",
    );
  });
});

test("--in-memory builds on tmpfs, to the same bytes", async () => {
  const script = "mkdir $bindir; cc -g a.c -o $bindir/a; stat -fc 'on %T' . /tmp";
  const folder = recipeFolder({ script }, { "a.c": "int main(void) { return 0; }" });
  const { last, stderr } = await built(folder, HOST, { words: ["--in-memory", "--verbose"] });
  expect(stderr.match(/on tmpfs/g)).toHaveLength(2);
  expect((await built(folder, HOST, { words: ["--force"] })).last.sha256).toBe(last.sha256);
});

test("a readOnly source is mounted, and cannot be written", async () => {
  const sources = [{ type: "directory", path: "src", target: "mounted", readOnly: true }];
  const folder = recipeFolder({ sources, script: "cat mounted/file; touch mounted/new" }, { file: "content" });
  expect((await build(folder)).last.error.message).toMatch(/content.*Read-only file system/);
  expect(existsSync(join(folder, "src/new"))).toBe(false);
});
