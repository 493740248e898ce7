import { randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { borrowingStore, built, HOST, recipe } from "../support/builds.ts";
import { crossbake, folderWith } from "../support/cli.ts";

test("why names each input that changed since the last build", async () => {
  const { env, home } = await borrowingStore();
  const base = recipe({ name: "Base", script: "touch $prefix/base" });
  const top = recipe({
    script: "true\ntouch $prefix/top",
    sources: [{ type: "directory", path: "src" }],
    dependencies: [{ type: "link", name: "Base", path: "base" }],
  });
  const cwd = folderWith({
    "build_tarballs.json": top,
    "base/build_tarballs.json": base,
    "src/a.c": "",
    "src/b.c": "",
  });
  const write = (path, value) => writeFileSync(join(cwd, path), JSON.stringify(value));
  const why = async (...words) => (await crossbake(["why", ".", HOST, ...words], { cwd, env })).stdout;
  const inputs = async (...words) =>
    JSON.parse(await why("--json", ...words))
      .builds.at(-1)
      .reasons.map(({ input }) => input);

  expect(await why()).toContain(`Demo ${HOST} is not cached:\n  The store knows of no earlier build.`);
  await built(cwd, HOST, { env });
  expect(await why()).toBe(`Demo ${HOST} is cached.\n`);
  expect(await why("--skip-audit")).toContain("options.skipAudit was false, and is true.");

  write("build_tarballs.json", { ...top, version: "1.0.1", script: top.script.replace("top", "other") });
  write("src/b.c", 1);
  expect(await inputs()).toEqual(["script", "sources", "recipe"]);
  const text = await why();
  expect(text).toContain("first at line 2:\n  | - touch $prefix/top\n  | + touch $prefix/other\n");
  expect(text).toMatch(/src changed\. Newer than the last build: b\.c\n/);
  expect(text).toContain('recipe.version was "1.0.0", and is "1.0.1".');

  await built(cwd, HOST, { env });
  write("base/build_tarballs.json", { ...base, script: `echo ${randomUUID()} >$prefix/new\n${base.script}` });
  expect(await why()).toMatch(
    /^Base .* is not cached:\n.*\n {2}\| \+ echo .*\nDemo .*\n {2}It needs Base, which is not cached/,
  );
  await built(join(cwd, "base"), HOST, { env });
  expect(await why()).toBe(`Demo ${HOST} is not cached:\n  The dependency Base has other files.\n`);

  await built(cwd, HOST, { env });
  rmSync(join(home, "entries/build"), { recursive: true });
  expect(await why()).toMatch(/^Base .*\n {2}No input changed, but the last build was removed/);
});
