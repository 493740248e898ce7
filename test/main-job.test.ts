import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { built, HOST, inShell, manifestIn, unpacked } from "./support/builds.ts";
import { crossbake, folderWith, run } from "./support/cli.ts";

const TRIPLETS = [HOST, "aarch64-linux-gnu", "x86_64-linux-musl"];
let first;

beforeAll(async () => {
  first = await built("bzip2", TRIPLETS.join(), { words: ["--force"] });
});

test("three platforms give tarballs, logs, a manifest and sums that agree", async () => {
  expect(first.builds.map(({ triplet, status, test }) => [triplet, status, test])).toEqual(
    TRIPLETS.map((triplet) => [triplet, "built", "passed"]),
  );
  const manifest = manifestIn(first.out, "Bzip2.v1.0.8.json");
  expect(manifest.formatVersion).toBe(1);
  for (const { triplet, tarball, sha256 } of first.builds) {
    expect(createHash("sha256").update(readFileSync(tarball)).digest("hex")).toBe(sha256);
    expect(manifest.builds[triplet].sha256).toBe(sha256);
    expect(readdirSync(first.out)).toContain(`Bzip2-logs.v1.0.8.${triplet}.tar.gz`);
  }
  expect((await run(["sha256sum", "--check", "--strict", "SHA256SUMS"], { cwd: first.out })).status).toBe(0);
});

test("the table shows each tarball with its size and the start of its hash, and says where it is", async () => {
  const { stdout } = await crossbake(["build", "bzip2", HOST], { cwd: folderWith() });
  const { sha256, tarball } = first.builds[0];
  const size = `${(readFileSync(tarball).length / 1024).toFixed(1)} KiB`;
  expect(stdout).toMatch(new RegExp(`^${HOST} +cached +passed +${size} +- +${sha256.slice(0, 12)}$`, "m"));
  expect(stdout).toMatch(/1 build in .*: 1 cached\. Tests: 1 passed\.\n.* are in products\n$/);
});

test("the tree hash is git's", async () => {
  const cwd = await unpacked(first.builds[0].tarball);
  const { stdout } = await run(["sh", "-c", "git init -q && git add -Af && git write-tree"], { cwd });
  expect(stdout.trim()).toBe(first.builds[0].treeHash);
});

test("the program runs anywhere, and agrees with Debian's bzip2", async () => {
  const cwd = await unpacked(first.builds[0].tarball);
  const text = "a line of text\n".repeat(5000);
  writeFileSync(join(cwd, "text"), text);
  expect((await run([join(cwd, "bin/bzip2"), "text"], { cwd, env: { LD_LIBRARY_PATH: "" } })).status).toBe(0);
  await inShell(HOST, cwd, "/usr/bin/bzip2 -d <text.bz2 | /usr/bin/bzip2 >again.bz2");
  expect((await run([join(cwd, "bin/bzip2"), "-dc", "again.bz2"], { cwd })).stdout).toBe(text);
});

test("it needs glibc 2.17 at most, and takes memcpy and memset from libc", async () => {
  const cwd = await unpacked(first.builds[0].tarball);
  const symbols = await inShell(HOST, cwd, "/usr/bin/readelf -W --syms bin/bzip2 lib/libbz2.so");
  const minors = [...symbols.matchAll(/@GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor));
  expect(minors.length).toBeGreaterThan(20);
  expect(Math.max(...minors)).toBeLessThanOrEqual(17);
  const copies = symbols.split("\n").filter((line) => / mem(cpy|set)\b/.test(line));
  expect(copies.join()).toContain("memcpy@GLIBC_2.14");
  expect(copies.filter((line) => !line.includes(" UND "))).toEqual([]);
});

test("the aarch64 files are aarch64", async () => {
  const kinds = await inShell(HOST, await unpacked(first.builds[1].tarball), "file -bL bin/* lib/*.so");
  expect(
    kinds
      .trim()
      .split("\n")
      .map((line) => line.split(", ")[1]),
  ).toEqual(Array(3).fill("ARM aarch64"));
});
