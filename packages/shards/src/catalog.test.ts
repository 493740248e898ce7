import { readFileSync } from "node:fs";
import { shippedPath } from "@crossbake/core";
import { parseConcretePlatform, supportedPlatforms, targetOf } from "@crossbake/platform";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/support/cli.ts";
import { SHIPPED_LOCKS, shardRequest } from "./catalog.ts";
import { readLockFile, writeLockFile } from "./lock-file.ts";
import { Pins, shippedLockPath } from "./pins.ts";
import { resolveShard } from "./resolve.ts";

const read = (name) => JSON.parse(readFileSync(shippedPath("shards", name), "utf8"));
const target = (triplet, floor) => ({ platform: parseConcretePlatform(triplet), floor });

test.each(["definitions", "inputs"])("shards/%s.json follows its schema", (name) => {
  const validate = new Ajv().compile(read(`${name}.schema.json`));
  const tables = [read(`${name}.json`), read(`arm64/${name}.json`), { stray: {} }];
  expect(tables.map((table) => validate(table))).toEqual([true, true, false]);
});

test.each(Object.entries(SHIPPED_LOCKS))("%s pins every group, and names no host", async (name, groups) => {
  expect(Object.keys(await readLockFile(shippedLockPath(name)))).toEqual(Object.keys(groups));
  expect(readFileSync(shippedLockPath(name), "utf8")).not.toContain("//");
});

test("each platform has a sysroot of its own, which its floor changes and its tags do not", async () => {
  const pins = await Pins.open({ home: folderWith() }, false);
  const id = (target) => resolveShard(shardRequest("sysroot", target), pins).id;
  expect(new Set(supportedPlatforms().map((platform) => id({ platform, floor: targetOf(platform).floor }))).size).toBe(
    18,
  );
  expect(id(target("x86_64-linux-gnu-march+avx2", "2.17"))).toBe(id(target("x86_64-linux-gnu", "2.17")));
  expect(id(target("x86_64-linux-gnu", "2.28"))).not.toBe(id(target("x86_64-linux-gnu", "2.17")));
});

test("a renewal in the store changes the ids of all that is built on it, except under --locked", async () => {
  const home = folderWith();
  const request = shardRequest("c++", target("aarch64-linux-gnu", "2.17"));
  const plain = await Pins.open({ home }, false);
  const files = plain.filesOf({ name: "root" });
  await writeLockFile(`${home}/renewed.lock.json`, { [`root ${plain.digestOf(files).slice(0, 16)}`]: files.slice(1) });
  const idWith = async (locked) => resolveShard(request, await Pins.open({ home }, locked)).id;
  expect(await idWith(false)).not.toBe(resolveShard(request, plain).id);
  expect(await idWith(true)).toBe(resolveShard(request, plain).id);
});

test.each([
  ['{"formatVersion": 2, "groups": {}}', "has format 2"],
  ['{"formatVersion": 1, "groups": {"a": [{"name": "a", "sha256": "x"}]}}', "does not have a lock's form"],
  ['// A note\n{"formatVersion": 1, "groups": {"a": [{"name": "b"},]}}', 'a field of {"name":"b"} is missing or wrong'],
  ["<<<<<<< HEAD", "is not JSON"],
])("the lock %s is refused", async (text, problem) => {
  await expect(readLockFile(`${folderWith({ lock: text })}/lock`)).rejects.toThrow(problem);
});
