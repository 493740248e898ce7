// What was written against release 0.1.0 keeps working. recorded.json holds what that release exported and read.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { shippedPath } from "@crossbake/core";
import { loadRecipes } from "@crossbake/recipe";
import { expect, test } from "vitest";
import { folderWith, run } from "../support/cli.ts";

const released = (name) => shippedPath("test", "released", name);
const recorded = JSON.parse(readFileSync(released("recorded.json"), "utf8"), (_, value) =>
  typeof value === "string" ? value.replace(/^TESTS/, () => shippedPath("test")) : value,
);
const { resolve } = createRequire(shippedPath("package.json"));

test.each(Object.entries(recorded.exports))("the entry %s still has its exports", async (entry, names) => {
  expect(Object.keys(await import(resolve(entry.replace(".", "crossbake"))))).toEqual(expect.arrayContaining(names));
});

test("a recipe with every field reads as it did, from TypeScript and from JSON", async () => {
  expect(await loadRecipes(released("build_tarballs.ts"))).toMatchObject(recorded.recipes);
  expect(resolve("crossbake/recipe.schema.json")).toBe(shippedPath("packages/recipe/recipe.schema.json"));
  const { default: values } = await import(released("build_tarballs.ts"));
  const folder = folderWith({ "released/r.json": values });
  const moved = JSON.stringify(recorded.recipes)
    .replaceAll(shippedPath("test"), folder)
    .replaceAll("build_tarballs.ts", "r.json");
  expect(await loadRecipes(`${folder}/released/r.json`)).toMatchObject(JSON.parse(moved));
});

test("that recipe, and a program that uses every export, still compile", async () => {
  const { status, stdout } = await run([shippedPath("node_modules/.bin/tsc"), "-p", released("tsconfig.json")]);
  expect([status, stdout]).toEqual([0, ""]);
});
