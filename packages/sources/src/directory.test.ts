import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { treeHash } from "@crossbake/archive";
import { normaliseRecipes } from "@crossbake/recipe";
import { describe, expect, test } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { fetchSources, sourceIdentities, sourceRecords, unpackSources } from "./index.ts";

const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));
const filesIn = async (folder) =>
  (await sh(folder, "find . -mindepth 1 ! -type d -printf '%P\\n' | LC_ALL=C sort")).split("\n").slice(0, -1);

/** Takes a directory source through all that a build does with it. */
async function lay(cwd, fields = {}, { home, out } = {}) {
  const sources = [{ type: "directory", path: ".", ...fields }];
  const [recipe] = await normaliseRecipes(
    { name: "A", version: "1.0.0", script: "true", sources },
    join(cwd, "r.json"),
  );
  const [store, srcdir] = [await storeForTest({ home }), folderWith()];
  const identities = await sourceIdentities(recipe, { home, out });
  const [mount] = await unpackSources(await fetchSources(store, recipe, identities, out), srcdir);
  const folder = mount?.hostPath ?? srcdir;
  expect(await sourceRecords(recipe, { home, out })).toEqual([{ type: "directory", treeHash: await treeHash(folder) }]);
  return { folder, files: await filesIn(folder), key: identities[0].content };
}

describe("ignore", () => {
  test.each([
    [
      [".env", "node_modules/"],
      ["a.c", "süß.o", "x/keep.o", "x/node_modules"],
    ],
    [
      ["*.o", "!keep.o", "./.env", "node_modules"],
      ["a.c", "x/.env", "x/keep.o"],
    ],
    [
      ["*", "!*/", "!*.o"],
      ["süß.o", "x/keep.o"],
    ],
    ["süß.?\n.env\n/node_modules\nx", ["a.c"]],
  ])("%j", async (ignore, kept) => {
    const cwd = folderWith(
      empty("a.c", ".env", "süß.o", "node_modules/m/i.js", "x/.env", "x/keep.o", "x/node_modules"),
    );
    expect((await lay(cwd, { ignore })).files).toEqual(kept);
  });

  test('"git" keeps what is tracked or new, in the repository and in those within it', async () => {
    const cwd = folderWith({
      ...empty("src/new.c", "src/blob.o", "src/a.o", "src/.env", "src/mine", "src/inner/b.o", "src/inner/c.tmp"),
      ".gitignore": "*.o\n.env\n",
      "src/inner/.gitignore": "*.tmp\n",
    });
    await sh(
      cwd,
      "git init -q; git init -q src/inner; git add -f src/blob.o; mkdir -p .git/info; echo mine >.git/info/exclude",
    );
    const before = await lay(cwd, { path: "src", ignore: "git" });
    expect(before.files).toEqual(["blob.o", "inner/.gitignore", "inner/b.o", "new.c"]);
    await sh(cwd, "echo secret >src/.env; mkdir src/objects; touch src/objects/d.o");
    expect((await lay(cwd, { path: "src", ignore: "git" })).key).toBe(before.key);
  });

  test.each([
    ["no repository", "true"],
    ["a repository that ignores it", "git init -q; echo src >.gitignore"],
    ["a repository that ignores its parent", "git init -q; echo vendor >.gitignore"],
    ["a repository that ignores everything", "git init -q; echo '*' >.gitignore"],
  ])('"git" reads the folder\'s own .gitignore in %s', async (_, script) => {
    const cwd = folderWith({ ...empty("vendor/src/a.c", "vendor/src/.env"), "vendor/src/.gitignore": ".env\n" });
    await sh(cwd, script);
    expect((await lay(cwd, { path: "vendor/src", ignore: "git" })).files).toEqual([".gitignore", "a.c"]);
  });

  test("a mounted folder loses the same files", async () => {
    const cwd = folderWith(empty("a.c", ".env"));
    expect((await lay(cwd, { readOnly: true })).folder).toBe(cwd);
    expect((await lay(cwd, { readOnly: true, ignore: ".env" })).files).toEqual(["a.c"]);
  });
});

test.each([
  ["products", {}],
  ["build/new/products", {}],
  ["lib/products", { readOnly: true }],
  ["products", { followSymlinks: true }],
  [".", {}],
])("neither the store nor the output folder %s is part of a source %j", async (place, fields) => {
  const cwd = folderWith(empty("lib/a.c"));
  const { key } = await lay(cwd);
  const own = { home: join(cwd, ".cache/store"), out: join(cwd, place) };
  mkdirSync(own.out, { recursive: true });
  for (const name of ["A.v1.0.0.any.tar.gz", "A.v1.0.0.json", "SHA256SUMS"]) writeFileSync(join(own.out, name), "");
  if (fields.followSymlinks) await sh(cwd, "ln -s products latest");
  expect(await lay(cwd, fields, own)).toMatchObject({ key, files: ["lib/a.c"] });
});

test("make remakes what the author's make left, and uses a blob as it is", async () => {
  const cwd = folderWith({
    Makefile: "it: main.o liba.a blob.o\n\t$(CC) $^ -o $@\nliba.a: a.o\n\tar rc $@ $^\n",
    "main.c": 'int a(void), blob(void); int printf(const char *, ...); int main(void) { printf("%d", a() + blob()); }',
    "a.c": "int a(void) { return 10; }",
    "blob.c": "int blob(void) { return 1; }",
    "a.lo": "# a.lo - a libtool object file\n",
    "MZ.txt": "MZ starts this text",
  });
  await sh(cwd, "make -s; rm blob.c; sed -i s/10/20/ a.c");
  const { folder } = await lay(cwd);
  const [source, standIn, text] = ["a.c", "a.lo", "MZ.txt"].map((name) => statSync(join(folder, name)).mtimeMs);
  expect([standIn < source, text]).toEqual([true, source]);
  expect(await sh(folder, "make -s; ./it")).toBe("21");
});
