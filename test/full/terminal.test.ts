import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { isOnPath } from "@crossbake/core";
import { describe, expect, test } from "vitest";
import lock from "../../shards/lock.json" with { type: "json" };
import { build, built, HOST, MUSL, recipeFolder, storeWithoutSysroot } from "../support/builds.ts";
import { CLI, crossbake, folderWith } from "../support/cli.ts";
import { inTerminal, onTerminal } from "../support/terminal.ts";

const [MAC, WINDOWS] = ["aarch64-apple-darwin", "x86_64-w64-mingw32"];
const MUSL_FILES = lock.groups["musl-amd64"].map(({ sha256 }) => sha256);
const THREE = [HOST, MAC, WINDOWS].join();

describe("a failure", () => {
  test("is said once for clang and GCC, and fits 80 columns", async () => {
    const cwd = recipeFolder({ script: "cc a.c" }, { "a.c": "int main(void) { return x; }\n" });
    const terminal = onTerminal(["build", ".", THREE, "--jobs", "1"], { cwd, columns: 80 });
    expect(await terminal.ended).toBe(1);
    const screen = terminal.screen();
    expect(screen.match(/\| a\.c:1:25: error: /g)).toHaveLength(1);
    expect(screen).toMatch(/^ {4}crossbake build \.\/build_tarballs\.json \S+ --debug$/m);
    expect(screen).toMatch(/Demo on 3 platforms failed:\n {2}a\.c:1:25: error: .*\n3 builds in .*: 3 failed\.\n$/);
    expect(screen.split("\n").filter((line) => line.length > 80 && !/\.log$|^ {2}\|/.test(line))).toEqual([]);
  });

  test("is on the screen before the run ends, and after Ctrl-C", async () => {
    const cwd = recipeFolder({ script: `[ $target = ${HOST} ] || sleep 1000\necho 'a.c:1:1: error: early'; false` });
    const terminal = onTerminal(["build", ".", `${HOST},${MUSL}`, "--jobs", "2"], { cwd });
    await terminal.expect(/error: early[\s\S]*1 of 2 builds done, 1 failed/);
    terminal.type("\x03");
    expect(await terminal.ended).not.toBe(0);
    const [, log] = /error: early\n {2}The whole log is in (\S+)/.exec(terminal.screen());
    expect(log).toMatch(/Demo\.x86_64-linux-gnu\.build\.log$/);
  });

  const configured = (check) => ({ "configure.ac": `AC_INIT([a], [1])\nAC_PROG_CC\n${check}\n` });
  test.each([
    [
      "configure",
      "autoreconf -i; mkdir b; cd b; ../configure --build=$MACHTYPE --host=$target",
      configured("AC_CHECK_HEADER([rare.h])\nAC_CHECK_LIB([z], [deflate], [], [AC_MSG_ERROR([no deflate])])"),
      /In config\.log:\n.*checking for deflate in -lz\n.*\n.*unable to find library -lz/,
      'dependency("zlib")',
    ],
    [
      "CMake",
      "cmake -B b -DCMAKE_TOOLCHAIN_FILE=$CMAKE_TARGET_TOOLCHAIN",
      { "CMakeLists.txt": "cmake_minimum_required(VERSION 3.20)\nproject(a C)\nfind_package(ZLIB REQUIRED)" },
      /Could NOT find ZLIB/,
      'dependency("zlib")',
    ],
    [
      "Meson",
      "meson setup b --cross-file $MESON_TARGET_TOOLCHAIN",
      { "meson.build": "project('a', 'c')\nfind_program('gperf')" },
      /ERROR: Program 'gperf' not found/,
      '"gperf" to the recipe\'s `hostTools`',
    ],
    [
      "make -k",
      "make -k",
      { Makefile: "all: a.o rest\nrest:\n\t@seq 100\n", "a.c": "#include <png.h>" },
      /'png\.h' file not found[\s\S]*more lines/,
      'dependency("libpng")',
    ],
    ["a target program", "cc a.c -o a; ./a", { "a.c": "int main(void) {}" }, /\.\/a: /, "`emulate: true`"],
  ])("of %s shows its cause and the remedy", async (_, script, files, cause, remedy) => {
    const { error } = (await build(recipeFolder({ script }, files), MAC)).last;
    expect(error.message.replace("library not found for", "unable to find library")).toMatch(cause);
    expect(error.hint).toContain(remedy);
  });

  test("on GitHub's runners is annotated and in the job's summary, and leaves --json alone", async () => {
    const summary = join(folderWith(), "summary.md");
    const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: summary };
    const { stderr, last } = await build(recipeFolder({ script: "false" }), HOST, { env });
    expect(last.status).toBe("failed");
    expect(stderr).toMatch(/^::group::Demo .*: failed[\s\S]*^::endgroup::$[\s\S]*^::error title=Demo /m);
    expect(readFileSync(summary, "utf8")).toContain(`| ${HOST} | failed |`);
  });
});

test("Wine's lines come out as lines", async () => {
  const files = { "a.c": '#include <stdio.h>\nint main(void) { puts("one\\ntwo"); }' };
  const folder = recipeFolder({ script: "mkdir $bindir; cc a.c -o $bindir/a.exe", test: "run_target a" }, files);
  const { stderr } = await built(folder, WINDOWS, { words: ["--verbose"] });
  expect(stderr).toContain(`[Demo ${WINDOWS}] one\n[Demo ${WINDOWS}] two\n`);
});

test("a run says first which shards it lacks, and only while it does", async () => {
  const { env } = await storeWithoutSysroot((key) => !MUSL_FILES.includes(key));
  const { stderr } = await built(recipeFolder(), `${HOST},${MUSL}`, { env });
  expect(stderr).toMatch(
    new RegExp(`^The store lacks 1 shard .* To download: [\\d.]+ [KM]iB\\.\\n {2}sysroot-${MUSL} +[\\d.]+ [KM]iB\\n`),
  );
  expect((await built(recipeFolder(), MUSL, { env })).stderr).not.toContain("lacks");
});

test("a hostTools shard is not outdated", async () => {
  await built(recipeFolder({ hostTools: ["gperf"] }));
  const { json } = await crossbake(["shards", "list", "--json"]);
  expect(new Set(json.shards.filter(({ name }) => name === "host-tools").map(({ state }) => state))).toEqual(
    new Set(["stored"]),
  );
});

describe("Tab completes a command, a recipe, a triplet and a file", () => {
  const SHELLS = {
    bash: ["bash --norc", "source <(crossbake completion bash)"],
    zsh: ["zsh -f", "bindkey -e; autoload compinit; compinit -uD; source <(crossbake completion zsh)"],
    fish: ["fish --no-config --private", "crossbake completion fish | source"],
  };
  for (const [shell, [start, setUp]] of Object.entries(SHELLS)) {
    test.skipIf(!isOnPath(shell))(
      `in ${shell}`,
      async () => {
        const cwd = folderWith({ "some-folder.txt": "" });
        symlinkSync(CLI, join(cwd, "crossbake"));
        const terminal = inTerminal(start, { cwd, env: { PATH: `${cwd}:${process.env.PATH}`, HOME: cwd } });
        terminal.type(`${setUp}; echo rea''dy\n`);
        await terminal.expect(/ready/);
        // Ctrl-A goes to the line's start, so that it is only printed.
        terminal.type("crossbake bui\tbzi\thost,x86_64-w64-m\t--debug=be\t--out some-\t\x01printf '%s|' \n");
        await terminal.expect(
          /crossbake\|build\|bzip2\|host,x86_64-w64-mingw32\|--debug=begin\|--out\|some-folder\.txt\|/,
        );
      },
      60_000,
    );
  }
});
