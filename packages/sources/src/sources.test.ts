import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "@crossbake/core";
import { normaliseRecipes } from "@crossbake/recipe";
import { listEntries } from "@crossbake/store";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { serveFolder } from "../../../test/support/server.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { fetchSources, unpackSources } from "./index.ts";

const COMMIT = "git add -A; git -c user.name=t -c user.email=t@t.invalid commit -qm m; git rev-parse HEAD";

afterEach(() => void vi.unstubAllEnvs());

async function lay(cwd, sources, store) {
  const [recipe] = await normaliseRecipes(
    { name: "A", version: "1.0.0", script: "true", sources },
    join(cwd, "r.json"),
  );
  const srcdir = folderWith();
  await unpackSources(await fetchSources(store ?? (await storeForTest()), recipe), srcdir);
  return srcdir;
}

async function archiveIn(cwd, name, content) {
  writeFileSync(join(cwd, "README"), content);
  await sh(cwd, `tar -czf ${name} README`);
  return { type: "archive", url: name, sha256: sha256(readFileSync(join(cwd, name))) };
}

test("the four kinds land where BinaryBuilder puts them", async () => {
  const cwd = folderWith({ "bundled/patches/a.patch": "", "project.git/file": "", data: "1" });
  const commit = (await sh(join(cwd, "project.git"), `git init -q; ${COMMIT}`)).trim();
  const srcdir = await lay(cwd, [
    await archiveIn(cwd, "a.tgz", ""),
    { type: "file", url: "data", sha256: sha256("1"), filename: "renamed" },
    { type: "git", url: "project.git", commit },
    { type: "directory", path: "bundled" },
  ]);
  expect(readdirSync(srcdir)).toEqual(["README", "patches", "project", "renamed"]);
  expect((await sh(join(srcdir, "project"), "git rev-parse HEAD; git status --short")).trim()).toBe(commit);
});

test("two archives that hold one file clash, until one has an unpackTarget", async () => {
  const cwd = folderWith();
  const [first, second] = [await archiveIn(cwd, "a.tgz", "a"), await archiveIn(cwd, "b.tgz", "b")];
  await expect(lay(cwd, [first, second])).rejects.toMatchObject({
    message: expect.stringContaining("README"),
    hint: expect.stringContaining("unpackTarget"),
  });
  expect(readFileSync(join(await lay(cwd, [first, { ...second, unpackTarget: "b" }]), "b/README"), "utf8")).toBe("b");
});

test("mirrors are tried in order: the configured, the recipe's, then its address", async () => {
  const cwd = folderWith();
  const source = await archiveIn(cwd, "a.tgz", "a");
  const { url, requests } = await serveFolder(cwd);
  vi.stubEnv("no_proxy", "127.0.0.1").stubEnv("CROSSBAKE_SOURCE_MIRROR", `${url}/by-hash`);
  await lay(cwd, [{ ...source, url: `${url}/a.tgz`, mirrors: [`${url}/gone`] }]);
  expect(requests).toEqual([`/by-hash/${source.sha256}`, "/gone", "/a.tgz"]);
});

test("a git clone is kept, and fetched again for a newer commit", async () => {
  const [cwd, store] = [folderWith({ "r/file": "old" }), await storeForTest()];
  const read = async (commit) =>
    readFileSync(join(await lay(cwd, [{ type: "git", url: "r", commit: commit.trim() }], store), "r/file"), "utf8");
  const old = await sh(join(cwd, "r"), `git init -q; ${COMMIT}`);
  expect(await read(old)).toBe("old");
  expect(await read(await sh(join(cwd, "r"), `printf new >file; ${COMMIT}`))).toBe("new");
  await sh(cwd, "rm -rf r/.git");
  expect([await read(old), (await listEntries(store)).map(({ kind }) => kind)]).toEqual(["old", ["git"]]);
  await expect(read("1".repeat(40))).rejects.toMatchObject({ name: "CrossbakeError" });
});

test("a directory's treeHash is checked", async () => {
  const source = { type: "directory", path: "d", treeHash: "0".repeat(40) };
  await expect(lay(folderWith({ "d/a": "" }), [source])).rejects.toMatchObject({ code: "hash-mismatch" });
});
