// One platform of each kind. test/full/platforms.test.ts has all of them, and C++.
import { expect, test } from "vitest";
import { built, fixture, HOST, inShell, unpacked } from "./support/builds.ts";

test.each([
  [HOST, "passed", "ELF 64-bit LSB shared object, x86-64"],
  ["x86_64-linux-musl", "passed", "ELF 64-bit LSB shared object, x86-64"],
  ["aarch64-apple-darwin", "skipped", "Mach-O 64-bit arm64 dynamically linked shared library"],
  ["x86_64-unknown-freebsd", "skipped", "ELF 64-bit LSB shared object, x86-64, version 1 (FreeBSD)"],
  ["x86_64-w64-mingw32", "passed", "(DLL), x86-64"],
])("a C library and program build for %s with no warning, and the test is %s", async (triplet, outcome, kind) => {
  const { last } = await built(fixture("greeter"), triplet, { words: ["--force"] });
  expect([last.status, last.test]).toEqual(["built", outcome]);
  expect(last.findings.filter(({ severity }) => severity !== "fixed")).toEqual([]);
  expect(await inShell(HOST, await unpacked(last.tarball), `file -bL ${last.products.libgreet}`)).toContain(kind);
});
