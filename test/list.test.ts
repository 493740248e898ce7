import { expect, test } from "vitest";
import { recipe } from "./support/builds.ts";
import { crossbake, folderWith } from "./support/cli.ts";

const cwd = folderWith({
  "build_tarballs.json": recipe({ description: "Mine\n\x1b[2J" }),
  "recipes/Zlib/build_tarballs.json": recipe({ name: "Zlib", version: "9.0.0" }),
  "recipes/broken/build_tarballs.json": "{",
});

test("list shows this folder's recipes and the shipped ones, also beside one that does not load", async () => {
  const { status, stdout } = await crossbake(["list"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^\. +1\.0\.0 +here +Mine\\n\\x1b\[2J$/m);
  expect(stdout).toMatch(/^broken +- +here +Does not load: /m);
  expect(stdout).toMatch(/^bzip2 +1\.0\.8 +shipped +Block-sorting compression$/m);
});

test("a word picks from them, and a recipe here hides the shipped one of its name", async () => {
  const { json } = await crossbake(["list", "ZLIB", "--json"], { cwd });
  expect(json.recipes).toMatchObject([{ name: "Zlib", version: "9.0.0", shipped: false }]);
});
