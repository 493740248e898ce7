import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { expect, test } from "vitest";
import { withCurrentTables } from "./doc-tables.ts";

const pages = ["README.md", ...readdirSync(shippedPath("docs")).map((name) => `docs/${name}`)];
const read = (path) => readFileSync(shippedPath(path), "utf8");

test.each(pages)("%s has current tables (npm run docs) and no dead link", (page) => {
  expect(read(page)).toBe(withCurrentTables(read(page)));
  const links = [...read(page).matchAll(/\]\(([\w/.-]+\.md)/g)].map(([, link]) => link);
  expect(links.filter((link) => !existsSync(shippedPath(join(dirname(page), link))))).toEqual([]);
});

test("every setting that the code reads is in docs/cli.md", () => {
  const sources = readdirSync(shippedPath("packages"), { recursive: true }).filter((path) =>
    /\/src\/.*(?<!\.test)\.ts$/.test(path),
  );
  const settings = new Set(sources.flatMap((path) => read(`packages/${path}`).match(/\bCROSSBAKE_[A-Z_]+/g) ?? []));
  // This one passes from Crossbake into the sandbox.
  settings.delete("CROSSBAKE_DEV");
  expect([...settings].filter((name) => !read("docs/cli.md").includes(`\`${name}\``))).toEqual([]);
});
