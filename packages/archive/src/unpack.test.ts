import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isOnPath } from "@crossbake/core";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { SEEDED } from "../../../test/support/seeded.ts";
import { treeHash, unpackArchive } from "./index.ts";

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
  ["zstd", "zstd"],
  ["zip", ""],
])("%s (%s) is told by its bytes, and keeps times, execute bits and links", async ([program, filter], { skip }) => {
  skip(!isOnPath(program), `this machine has no ${program}`);
  const [cwd, out] = [await tree(), folderWith()];
  await sh(cwd, filter ? `tar -c t | ${filter} >misnamed.TGZ` : "zip -qry a.zip t; mv a.zip misnamed.TGZ");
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

test.for(["tar -cf a t", "tar -czf a t", "tar -c t | xz --check=sha256 >a"])(
  "a damaged archive of `%s` unpacks or is refused clearly",
  async (script, { skip }) => {
    skip(script.includes("xz") && !isOnPath("xz"), "this machine has no xz");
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
  },
);
