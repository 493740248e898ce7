import { createHash } from "node:crypto";
import { chmodSync, chownSync, copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { beforeAll, describe, expect, test } from "vitest";
import { defaultHome } from "../packages/store/src/layout.ts";
import { built, HOST, inShell, manifestIn, unpacked } from "./support/builds.ts";
import { crossbake, folderWith, run } from "./support/cli.ts";

const TRIPLETS = [HOST, "aarch64-linux-gnu", "x86_64-linux-musl"];
const NOBODY = 65534;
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

describe("installed into another project", () => {
  const install = async (specifier) => {
    const cwd = folderWith({ "package.json": { private: true, type: "module" } });
    const { status, stderr } = await run(["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", specifier], {
      cwd,
    });
    expect(status, stderr).toBe(0);
    return cwd;
  };

  test("from npm pack, an unprivileged user with an empty store gets the same bytes, and the types are there", async () => {
    // From a copy, since npm pack rebuilds dist/ under the other tests' feet.
    const copy = await checkoutCopy();
    await run(["npm", "ci", "--no-audit", "--no-fund", "--prefer-offline"], { cwd: copy });
    expect((await run([join(copy, "bin/crossbake.js"), "platforms"])).stdout).toContain(HOST);
    const name = (await run(["npm", "pack", "--silent"], { cwd: copy })).stdout.trim().split("\n").at(-1);
    const cwd = await install(join(copy, name));

    // Only the downloads are handed over. Every shard is made again.
    const home = folderWith();
    cpSync(join(defaultHome(), "entries/file"), join(home, "store/entries/file"), { recursive: true });
    copyFileSync(process.execPath, join(home, "node"));
    const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    chmodSync(cwd, 0o755);
    if (user.uid) {
      await run(["chown", "-R", `${NOBODY}:${NOBODY}`, home]);
      chownSync(cwd, NOBODY, NOBODY);
    }
    const env = {
      HOME: home,
      CROSSBAKE_HOME: join(home, "store"),
      PATH: `${home}:/usr/bin:/bin`,
      TZ: "Asia/Tokyo",
      CROSSBAKE_NPROC: "3",
    };
    const command = `umask 077; node_modules/.bin/crossbake build bzip2 ${HOST} --json --offline`;
    const { stdout, stderr } = await run(["sh", "-c", command], { cwd, env, ...user });
    expect(stderr).toContain("Making the shard root");
    expect(JSON.parse(stdout).builds[0]).toMatchObject({ status: "built", sha256: first.builds[0].sha256 });

    const imports = 'import { defineRecipe } from "crossbake";\nimport { openSandbox } from "crossbake/sandbox";\n';
    writeFileSync(join(cwd, "check.ts"), `${imports}await openSandbox();\ndefineRecipe({ name: "A", version: 1 });\n`);
    const options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "check.ts"];
    const checked = await run([shippedPath("node_modules/.bin/tsc"), ...options], { cwd });
    expect(checked.stdout.trim()).toMatch(
      /^check\.ts\(4,\d+\): error TS2322: Type 'number' is not assignable to type 'string'\.$/,
    );
  });

  test("from a git URL, npx builds and the library does too", async () => {
    const copy = await checkoutCopy();
    await run(["sh", "-c", "git init -q && git add -A && git -c user.name=t -c user.email=t@t.invalid commit -qm t"], {
      cwd: copy,
    });
    const cwd = await install(`git+file://${copy}`);
    const { stdout } = await run(["npx", "--no", "crossbake", "build", "bzip2", HOST, "--json"], { cwd });
    expect(JSON.parse(stdout).builds[0].sha256).toBe(first.builds[0].sha256);
    const program =
      'import { buildTarballs } from "crossbake"; console.log(JSON.stringify(await buildTarballs("bzip2", { platforms: ["host"] })))';
    const report = JSON.parse((await run([process.execPath, "--input-type=module", "-e", program], { cwd })).stdout);
    expect(report).toMatchObject({ ok: true, builds: [{ status: "cached", sha256: first.builds[0].sha256 }] });
  });
});

async function checkoutCopy() {
  const copy = folderWith();
  const script =
    'git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$0"';
  await run(["sh", "-c", script, copy], { cwd: shippedPath() });
  return copy;
}
