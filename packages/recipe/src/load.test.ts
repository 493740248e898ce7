import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { triplet } from "@crossbake/platform";
import { afterEach, describe, expect, test, vi } from "vitest";
import { findRecipeFile, loadRecipes } from "./index.ts";
import { folderWith } from "./test-support/folder.ts";

const HASH = "ab".repeat(32);
const MODULE = `import { archiveSource, defineRecipe, libraryProduct } from "crossbake";
export default defineRecipe({
  name: "Foo",
  version: "1.2.3",
  sources: [archiveSource("foo.tar.gz", "${HASH}")],
  scriptFile: "build.sh",
  platforms: ["x86_64-linux-gnu"],
  products: [libraryProduct("libfoo", "libfoo")],
});
`;
const JSONC = `{
  // Comments and trailing commas are allowed.
  "name": "Foo", "version": "1.2.3", "scriptFile": "build.sh",
  "sources": [{ "type": "archive", "url": "foo.tar.gz", "sha256": " ${HASH.toUpperCase()} " },],
  "platforms": [" X86_64-Linux-GNU "],
  "products": [{ "type": "library", "names": ["libfoo"], "variable": "libfoo" }],
}
`;
const SCRIPT = "cd foo\necho é\n";
const SAVED_AS = {
  "UTF-8": (text) => text,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

const load = (name, text, others = {}) => loadRecipes(join(folderWith({ [name]: text, ...others }), name));
afterEach(() => vi.unstubAllEnvs());

describe.each([
  ["build_tarballs.ts", `${MODULE}const unused: number = 1;\n`],
  ["build_tarballs.mjs", MODULE],
  ["build_tarballs.json", JSONC],
  ["RECIPE.TS", `${MODULE}const unused: number = 1;\n`],
  ["RECIPE.JSON", JSONC],
])("%s", (name, text) => {
  test.each(Object.keys(SAVED_AS))("saved with %s", async (form) => {
    const [recipe] = await load(name, SAVED_AS[form](text), { "build.sh": SAVED_AS[form](SCRIPT) });
    expect(recipe).toMatchObject({
      name: "Foo",
      script: SCRIPT,
      sources: [{ type: "archive", url: join(recipe.folder, "foo.tar.gz"), sha256: HASH, unpackTarget: "" }],
      products: [{ type: "library", names: ["libfoo"], variable: "libfoo" }],
      compilers: ["c", "c++"],
      network: false,
      lockMicroarchitecture: true,
    });
    expect(recipe.platforms.map(triplet)).toEqual(["x86_64-linux-gnu"]);
  });
});

describe("modules", () => {
  test("an array gives several recipes, each for all platforms by default", async () => {
    const recipes = await load(
      "r.js",
      `export default ["A", "B"].map((name) => ({ name, version: "1.0.0", script: ":" }));`,
    );
    expect(recipes.map(({ name, platforms }) => `${name} ${platforms.length}`)).toEqual(["A 18", "B 18"]);
  });

  test.each([
    ["\nconst = 1;", /r\.ts:2: /],
    ['import { gitSorce } from "crossbake";\nexport default gitSorce;', /r\.ts:1: .*gitSorce/],
    ['export default { name: "A",\n name: "B" };', /r\.ts:2: Duplicate key "name"/],
    ["export const recipe = {};", /no default export/],
  ])("%j fails with its place", (text, message) => expect(load("r.ts", text)).rejects.toThrow(message));

  // In a process of its own, since vitest rewrites the stack frames of what it imports.
  test("what a recipe throws is given its line", () => {
    const folder = folderWith({
      "r.ts": 'import { parsePlatform } from "crossbake";\ntype T = 1;\nparsePlatform("x");',
    });
    const program = `import { loadRecipes } from "@crossbake/recipe";
      await loadRecipes(process.argv[1]).catch((error) => console.log(error.message));`;
    const options = ["--import=tsx", "--input-type=module", "-e", program, join(folder, "r.ts")];
    expect(execFileSync(process.execPath, options, { encoding: "utf8" })).toMatch(/r\.ts:3: "x" is not a platform/);
  });

  test("the cache of compiled recipes notices an edit to an imported file, and damage", async () => {
    const folder = folderWith({
      "r.ts": 'import version from "./v.ts"; export default { name: "A", version, script: ":" };',
      "v.ts": 'export default "1.0.0";',
    });
    const cacheFolder = join(folder, "cache");
    const version = async () => (await loadRecipes(join(folder, "r.ts"), { cacheFolder }))[0].version;
    expect([await version(), await version()]).toEqual(["1.0.0", "1.0.0"]);
    writeFileSync(join(folder, "v.ts"), 'export default "2.0.0";');
    expect(await version()).toBe("2.0.0");
    writeFileSync(join(cacheFolder, readdirSync(cacheFolder)[0]), "garbage");
    expect(await version()).toBe("2.0.0");
  });
});

describe("files that are no recipe", () => {
  test.each([
    ['{\n"name": “Foo”}', /r\.json:2: this is not JSON/],
    ['{"name": "A",\n"name": "B"}', /r\.json:2: the field "name" is given twice/],
    ["", /r\.json:1: the file is empty/],
    [Buffer.from('{\n"name": "\xe9"}', "latin1"), /r\.json:2 is not valid UTF-8/],
  ])("%j", (text, message) => expect(load("r.json", text)).rejects.toThrow(message));

  test("nesting is bounded", () => expect(load("r.json", "[".repeat(1_000_000))).rejects.toThrow("nests more than 32"));

  test("size is bounded, and the bound can be raised", async () => {
    const large = JSON.stringify({ name: "A", version: "1.0.0", script: "#".repeat(5_000_000) });
    await expect(load("r.json", large)).rejects.toMatchObject({
      code: "limit-exceeded",
      hint: expect.stringContaining("CROSSBAKE_MAX_RECIPE_BYTES"),
    });
    vi.stubEnv("CROSSBAKE_MAX_RECIPE_BYTES", "6000000");
    expect(await load("r.json", large)).toHaveLength(1);
  });
});

describe("finding a recipe", () => {
  const files = {
    "recipes/libfoo/build_tarballs.json": "",
    "both/build_tarballs.ts": "",
    "both/build_tarballs.js": "",
  };

  test.each(["LibFoo", "libfoo_jll", "recipes/libfoo", "./recipes/libfoo/build_tarballs.json"])("%s", async (name) => {
    const folder = folderWith(files);
    expect(await findRecipeFile(name, folder)).toBe(join(folder, "recipes/libfoo/build_tarballs.json"));
  });

  test("a near miss and an ambiguous folder", async () => {
    const folder = folderWith(files);
    await expect(findRecipeFile("libfo", folder)).rejects.toMatchObject({ hint: "Did you mean libfoo?" });
    await expect(findRecipeFile("both", folder)).rejects.toThrow("build_tarballs.ts and build_tarballs.js");
  });
});
