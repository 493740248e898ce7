import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { treeHash } from "@crossbake/archive";
import { sha256 } from "@crossbake/core";
import { expect, test } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { packTarball, parseTarballName, readManifest, writeOutputs } from "./index.ts";

const pack = async (folder) => {
  const file = join(folderWith(), "a.tar.gz");
  return { file, ...(await packTarball(folder, file)) };
};

test("the bytes follow from names, contents and execute bits alone", async () => {
  // Large enough for several compressing threads. A change of this hash changes every user's tarballs.
  const files = {
    "bin/tool": "#!/bin/sh\n",
    "share/numbers": Array.from({ length: 900_000 }, (_, n) => (n * n) % 9973).join(),
  };
  const [plain, odd] = [folderWith(files), folderWith(files)];
  await sh(plain, "chmod 755 bin/tool");
  await sh(odd, "chmod 4700 bin/tool; chmod 600 share/numbers; chmod 2777 share; touch -d @99 bin bin/tool");
  expect([(await pack(plain)).sha256, (await pack(odd)).sha256]).toEqual(
    Array(2).fill("5ad5a7c35dcaa85b610b228840debd6a9c9bfe363c78cd2e3523594d117f630f"),
  );
});

test("tar reads back long and odd names, links and hard links, and finds the closing blocks", async () => {
  const deep = "folder/".repeat(40);
  const cwd = folderWith({ [`${deep}${"n".repeat(200)}`]: "deep", "-a b\n$(c)'ü": "odd", data: randomBytes(300_000) });
  await sh(
    cwd,
    `ln -s ${deep} link; printf x >"$(printf 'latin\\351')"; for n in $(seq 40); do mkdir $n; ln data $n/data; done`,
  );
  const { file, treeHash: hash } = await pack(cwd);
  const out = folderWith();
  await sh(out, 'tar -xzf "$0"', file);
  expect([await treeHash(out), await treeHash(cwd)]).toEqual([hash, hash]);
  expect(gunzipSync(readFileSync(file)).subarray(-1024)).toEqual(Buffer.alloc(1024));
});

test("a FIFO is refused by name, and no file is left", async () => {
  const [cwd, out] = [folderWith(), folderWith()];
  await sh(cwd, "mkfifo pipe");
  await expect(packTarball(cwd, join(out, "a.tar.gz"))).rejects.toThrow("pipe");
  expect(readdirSync(out)).toEqual([]);
});

test("runs for different platforms merge into one manifest, whatever their order", async () => {
  const finished = (triplet) => {
    const tarball = `A.v1.0.0.${triplet}.tar.gz`;
    const lists = { sources: [], findings: [], dependencies: [], runtimes: [], products: {}, shards: {} };
    return {
      triplet,
      folder: folderWith({ [tarball]: triplet }),
      record: { tarball, sha256: sha256(triplet), size: triplet.length, treeHash: "0".repeat(40), ...lists },
    };
  };
  const texts = [];
  for (const order of [
    ["i686-linux-gnu", "any"],
    ["any", "i686-linux-gnu"],
  ]) {
    const out = folderWith();
    const [file] = await Promise.all(
      order.map((triplet) => writeOutputs(out, { name: "A", version: "1.0.0" }, [finished(triplet)])),
    );
    expect(Object.keys((await readManifest(file)).builds)).toEqual(["any", "i686-linux-gnu"]);
    texts.push(await sh(out, "sha256sum --check SHA256SUMS; cat SHA256SUMS"));
    writeFileSync(file, '{"formatVersion": 2}');
    await expect(readManifest(file)).rejects.toMatchObject({ code: "manifest-too-new" });
  }
  expect(texts[0]).toBe(texts[1]);
});

test.each([
  ["Zlib.v1.3.1.x86_64-unknown-freebsd13.4.tar.gz", "1.3.1"],
  ["a.b.v1.0.0-rc.1.aarch64-apple-darwin.tar.gz", "1.0.0-rc.1"],
  ["zlib-1.3.1.tar.gz", undefined],
])("%s has the version %s", (name, version) => {
  expect(parseTarballName(name)?.version).toBe(version);
});
