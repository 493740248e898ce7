import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { expect, test } from "vitest";
import { folderWith, run } from "./support/cli.ts";

const LAUNCHER = `
  const { loadThroughCodeCache } = require(${JSON.stringify(shippedPath("bin/code-cache.js"))});
  const at = (path) => require("node:url").pathToFileURL(path);
  console.log(loadThroughCodeCache(at("bundle.cjs"), at("cache/code")).answer());`;
const bundleOf = (answer) => `module.exports = { answer: () => "${answer}" };`;

function project(files = {}) {
  const cwd = folderWith({ "start.cjs": LAUNCHER, "bundle.cjs": bundleOf("one"), ...files });
  const answer = async () => (await run([process.execPath, "start.cjs"], { cwd })).stdout.trim();
  return { cwd, cache: join(cwd, "cache/code"), answer };
}

test("a second run takes the cache as it is", async () => {
  const { cache, answer } = project();
  expect(await answer()).toBe("one");
  const { ino } = statSync(cache);
  expect(await answer()).toBe("one");
  expect(statSync(cache).ino).toBe(ino);
});

test("a bundle of the same length does not run the code of the one before", async () => {
  const { cwd, answer } = project();
  await answer();
  writeFileSync(join(cwd, "bundle.cjs"), bundleOf("two"));
  expect(await answer()).toBe("two");
});

test("a damaged cache is written anew", async () => {
  const { cache, answer } = project();
  await answer();
  const damaged = readFileSync(cache).fill(0xff, 100);
  writeFileSync(cache, damaged);
  expect(await answer()).toBe("one");
  expect(readFileSync(cache).equals(damaged)).toBe(false);
});

test("a cache that cannot be written is no error", async () => {
  const { cache, answer } = project({ cache: "a file in the folder's place" });
  expect(await answer()).toBe("one");
  expect(existsSync(cache)).toBe(false);
});
