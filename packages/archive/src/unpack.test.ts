import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isOnPath } from "@crossbake/core";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { SEEDED } from "../../../test/support/seeded.ts";
import { decompressFile, treeHash, unpackArchive } from "./index.ts";

afterEach(() => void vi.unstubAllEnvs());

async function tree() {
  const cwd = folderWith({
    "t/configure": "#!/bin/sh",
    "t/süß/a b": "text ".repeat(99_000),
    "t/noise": randomBytes(200_000),
    [`t/${"long".repeat(40)}`]: "",
  });
  await sh(cwd, "chmod 755 t/configure; touch -d @1500000000 t/configure; ln -s ../../outside t/link");
  return cwd;
}

test.for([
  ["tar", "cat"],
  ["gzip", "gzip"],
  ["bzip2", "bzip2"],
  ["xz", "xz"],
  ["xz", "xz --check=sha256 --block-size=100k"],
  ["xz", "split -b 300k --filter='xz --check=sha256'"],
  ["xz", "xz --x86 --lzma2"],
  ["xz", "xz --check=sha256 --delta=dist=4 --arm --lzma2"],
  ["xz", "split -b 300k --filter='[ $FILE = xaa ] && xz || xz --powerpc --lzma2'"],
  ["lzip", "lzip"],
  ["lzip", "lzip --member-size=100k"],
  ["zstd", "zstd"],
  ["zip", "zip -qry"],
  ["7zz", "7zz a -t7z -snl"],
  ["7zz", "7zz a -t7z -snl -ms=off -m0=PPMd"],
])("%s (%s) is told by its bytes, and keeps times, execute bits and links", async ([program, filter], { skip }) => {
  skip(!isOnPath(program), `this machine has no ${program}`);
  const [cwd, out] = [await tree(), folderWith()];
  await sh(cwd, ["zip", "7zz"].includes(program) ? `${filter} misnamed.TGZ t` : `tar -c t | ${filter} >misnamed.TGZ`);
  await unpackArchive(join(cwd, "misnamed.TGZ"), out);
  expect(await treeHash(join(out, "t"))).toBe(await treeHash(join(cwd, "t")));
  expect([statSync(join(out, "t/configure")).mtimeMs, readlinkSync(join(out, "t/link"))]).toEqual([
    1.5e12,
    "../../outside",
  ]);
});

test("the tree hash is git's, which leaves empty folders out", async () => {
  const cwd = join(await tree(), "t");
  await sh(cwd, "mkdir -p empty/empty a; touch a/x a.b a-b");
  expect(await treeHash(cwd)).toBe((await sh(cwd, "git init -q; git add -Af; git write-tree")).trim());
});

test.each([
  ["named ../x", "tar -cPf a.tar --transform 's,^,../,' x"],
  ["written through a link", "ln -s .. link; tar -cf a.tar link; tar -rf a.tar --transform 's,^,link/,' x"],
])("an entry %s is refused, and nothing is written outside", async (_, script) => {
  const [cwd, outside] = [folderWith({ x: "planted" }), folderWith({ "inside/kept": "" })];
  await sh(cwd, script);
  await expect(unpackArchive(join(cwd, "a.tar"), join(outside, "inside"))).rejects.toMatchObject({
    name: "CrossbakeError",
  });
  expect(readdirSync(outside)).toEqual(["inside"]);
});

test.each([
  ["CROSSBAKE_MAX_UNPACKED_SIZE", "100K"],
  ["CROSSBAKE_MAX_ARCHIVE_ENTRIES", "3"],
])("%s bounds an archive", async (setting, value) => {
  const cwd = await tree();
  await sh(cwd, "tar -czf a.tgz t");
  vi.stubEnv(setting, value);
  await expect(unpackArchive(join(cwd, "a.tgz"), folderWith())).rejects.toMatchObject({
    code: "limit-exceeded",
    hint: expect.stringContaining(setting),
  });
});

test.for([
  ["xz", "tar -c t | xz --x86 --lzma2 >a", "xz-utils"],
  ["lzip", "tar -c t | lzip >a", "lzip"],
  ["7zz", "7zz a a.7z t; mv a.7z a", "7zip"],
])("without %s, a spare one is used, or else it is named", async ([program, script, debian], { skip }) => {
  skip(!isOnPath(program), `this machine has no ${program}`);
  const [cwd, out] = [folderWith({ "t/a": "text" }), folderWith()];
  const path = (await sh(cwd, `(${script}) >/dev/null; command -v ${program}`)).trim();
  vi.stubEnv("PATH", "");
  await expect(unpackArchive(join(cwd, "a"), out)).rejects.toMatchObject({
    code: "program-missing",
    hint: expect.stringContaining(debian),
  });
  vi.unstubAllEnvs();
  // Debian's 7zz may be a script, which needs a PATH of its own.
  const spare = vi.fn(async () => ["/usr/bin/env", "PATH=/usr/bin:/bin", path]);
  vi.stubEnv("PATH", "");
  await decompressFile(join(cwd, "a"), join(cwd, "plain"), "a", spare);
  await unpackArchive(join(cwd, "plain"), out);
  expect([readFileSync(join(out, "t/a"), "utf8"), spare.mock.calls]).toEqual(["text", [[debian]]]);
});

test.for([
  ["-psecret", "encrypted"],
  ["-psecret -mhe=on", "encrypted"],
  ["-spf ../x", "outside"],
])("a 7z made with %s is refused", async ([words, reason], { skip }) => {
  skip(!isOnPath("7zz"), "this machine has no 7zz");
  const cwd = join(folderWith({ x: "", "in/t": "text" }), "in");
  await sh(cwd, `7zz a a.7z t ${words}`);
  await expect(unpackArchive(join(cwd, "a.7z"), folderWith())).rejects.toThrow(reason);
});

test.for([
  "tar -cf a t",
  "tar -czf a t",
  "tar -c t | xz --check=sha256 >a",
  "tar -c t | lzip >a",
  "7zz a a.7z t; mv a.7z a",
])("a damaged archive of `%s` unpacks or is refused clearly", async (script, { skip }) => {
  const [program = "tar"] = /xz|lzip|7zz/.exec(script) ?? [];
  skip(!isOnPath(program), `this machine has no ${program}`);
  const cwd = folderWith({ "t/a": "text ".repeat(300), "t/b/c": "more" });
  await sh(cwd, script);
  const whole = readFileSync(join(cwd, "a"));
  const place = fc.nat(Math.min(whole.length, 4096) - 1);
  await fc.assert(
    fc.asyncProperty(place, fc.nat(255), fc.boolean(), async (at, byte, cut) => {
      writeFileSync(join(cwd, "b"), cut ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1));
      const out = join(folderWith(), "out");
      const error = await unpackArchive(join(cwd, "b"), out).catch((error) => error);
      expect(error ? error.name : existsSync(out)).toBe(error ? "CrossbakeError" : true);
    }),
    SEEDED,
  );
});
