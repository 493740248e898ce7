import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { expect, onTestFinished, test } from "vitest";
import { diagnose } from "./diagnose.ts";
import { failureOf } from "./failure.ts";
import providers from "./providers.json" with { type: "json" };

async function read(log, arrange = (_folder) => {}) {
  const folder = mkdtempSync(join(tmpdir(), "crossbake-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "log"), log);
  mkdirSync(join(folder, "src"));
  arrange(folder);
  const { lines, remedy } = await diagnose(join(folder, "log"), join(folder, "src"), ["c"]);
  const message = ["The script failed.", ...lines].join("\n");
  return { lines, remedy, ...failureOf({ code: "script-failed", message }, "any") };
}

const noise = (count) => "cc -c other.c\n".repeat(count);

test("the first error is shown, however far it is from the end", async () => {
  const error = "In file included from a.c:1:\n./a.h:2:1: error: unknown type name 'foo'\n";
  const { lines, summary } = await read(`${noise(50)}${error}${noise(99)}b.c:1:1: error: later\nmake: *** Error 2\n`);
  expect(summary).toBe("./a.h:2:1: error: unknown type name 'foo'");
  expect([lines[0], lines[9], lines.at(-1), lines.length]).toEqual([
    "  | In file included from a.c:1:",
    "  | … 88 more lines …",
    "  | make: *** Error 2",
    16,
  ]);
});

test.each([
  ["by the script", "/meta/build.sh: line 3: gperf: command not found"],
  ["by make", "make: [Makefile:2: all] Error 1 (ignored)\nmake: gperf: No such file or directory"],
])("an error that was passed over %s is not blamed", async (_, ending) => {
  expect((await read(`probe.c:1:1: error: no\n${noise(20)}${ending}\n`)).summary).toContain("gperf");
});

test("CMake's error keeps its cause in a long log, also where it quotes the linker", async () => {
  const report = `CMake Error at a.cmake:1 (message):\n${"  more\n\n".repeat(9)}    ld.lld: error: unable to find library -lz\n`;
  const { summary, remedy } = await read(`${noise(30)}${report}${noise(30)}`);
  expect([summary, remedy]).toEqual(["ld.lld: error: unable to find library -lz", expect.stringContaining("zlib")]);
});

test("a probe that missed a tool long before the end is not blamed", async () => {
  expect((await read(`./configure: line 9: git: command not found\n${noise(30)}`)).remedy).toBeUndefined();
});

test.each([
  [
    "a.c:3:8: error: use of undeclared identifier 'x'",
    "../a.c:3:9: error: 'x' undeclared (first use in this function)",
  ],
  ["a.c:1:10: fatal error: 'png.h' file not found", "b.c:1:10: fatal error: png.h: No such file or directory"],
  ["ld.lld: error: undefined symbol: go", "ld64.lld: error: undefined symbol: _go"],
  ["ld.lld: error: undefined symbol: go", "ld: a.o:a.c:(.text+0xe): undefined reference to `go'"],
  ["ld.lld: error: unable to find library -lz", "ld: cannot find -lz: No such file or directory"],
])("%s is one cause with %s", async (one, other) => {
  expect((await read(one)).causeId).toBe((await read(other)).causeId);
  expect((await read(one)).causeId).not.toBe((await read("a.c:4:8: error: use of undeclared identifier 'x'")).causeId);
});

test.each([
  ["a.c:1:10: fatal error: 'zlib.h' file not found", 'dependency("zlib")'],
  ["a.c:1:10: fatal error: 'rare/rare.h' file not found", "If another package has rare/rare.h"],
  ["a.c:1:10: fatal error: 'Cocoa/Cocoa.h' file not found", "Apple's SDK"],
  ["a.cpp:1:10: fatal error: 'vector' file not found", '"c++"'],
  ["ld64.lld: error: library not found for -llzma", 'dependency("xz")'],
  ["Package 'libpng', required by 'virtual:world', not found", 'dependency("libpng")'],
  [
    "CMake Error at Find.cmake:233 (message):\n  Could NOT find BZip2 (missing: BZIP2_LIBRARIES)",
    'dependency("bzip2")',
  ],
  ['meson.build:2:0: ERROR: Dependency "libzstd" not found, tried pkgconfig', 'dependency("zstd")'],
  ["/bin/sh: 1: makeinfo: not found\nmake: *** [doc] Error 127", 'add "texinfo" to the recipe\'s `hostTools`'],
  ["/meta/build.sh: line 1: constructor: command not found", "If constructor is a tool"],
  ["/meta/build.sh: line 1: cargo: command not found", 'add "rust" to the recipe\'s `compilers`'],
  ["/bin/sh: 1: ./gen: Exec format error", "`emulate: true`"],
  ["configure: error: in '/x':\nconfigure: error: cannot run test program while cross compiling", "`emulate: true`"],
  ["configure: error: cannot run C compiled programs.\nIf you meant to cross compile, use '--host'.", "--host=$target"],
  ["error: no matching package named `itoa` found", "`lockFiles`"],
  ["curl: (6) Could not resolve host: example.org", "`network: true`"],
])("%j has a remedy", async (log, remedy) => {
  expect((await read(log)).remedy).toContain(remedy);
});

const CONFIG_LOG = `configure:10: checking for old.h
conftest.c:9:10: fatal error: 'old.h' file not found
configure:20: checking for deflate in -lz
configure:21: cc -o conftest conftest.c -lz >&5
ld.lld: error: unable to find library -lz
configure:21: $? = 1
configure: failed program was:
| int main(void) { return deflate(); }
configure:22: result: no
configure:23: error: zlib is needed
`;

test("of config.log, only the check that configure gave up on counts", async () => {
  const { summary, remedy, message } = await read("configure: error: zlib is needed\n", (folder) => {
    mkdirSync(join(folder, "src/a/build"), { recursive: true });
    writeFileSync(join(folder, "src/config.log"), CONFIG_LOG.replace("zlib is needed", "of another run"));
    writeFileSync(join(folder, "src/a/build/config.log"), CONFIG_LOG.replaceAll("\n", "\r\n"));
  });
  expect(summary).toBe("ld.lld: error: unable to find library -lz");
  expect(remedy).toContain('dependency("zlib")');
  expect(message).not.toContain("old.h");
});

test("configure's own lines in config.log are not a compiler's", async () => {
  const check =
    "configure:1: checking it\n./conftest: Exec format error\nconfigure:2: error: in '/a':\nconfigure:3: error: no";
  const { summary } = await read("configure: error: no\n", (folder) =>
    writeFileSync(join(folder, "src/config.log"), check),
  );
  expect(summary).toBe("configure: error: no");
});

test("a config.log behind a link is not read", async () => {
  const { summary } = await read("configure: error: zlib is needed\n", (folder) => {
    writeFileSync(join(folder, "config.log"), CONFIG_LOG);
    symlinkSync("../config.log", join(folder, "src/config.log"));
    symlinkSync("..", join(folder, "src/up"));
  });
  expect(summary).toBe("configure: error: zlib is needed");
});

test("a script that was stopped is not summed up by an error that it passed over", () => {
  const message = "The script ran out of time.\n  | a.c:1:1: error: no";
  expect(failureOf({ code: "script-failed", message }, "any").summary).toBe("The script ran out of time.");
});

test("every recipe that a remedy names is shipped", () => {
  expect(readdirSync(shippedPath("recipes"))).toEqual(expect.arrayContaining(Object.keys(providers.recipes)));
});
