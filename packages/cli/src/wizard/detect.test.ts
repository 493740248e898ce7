import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Tree } from "@crossbake/audit";
import { expect, onTestFinished, test } from "vitest";
import { propose } from "./detect.ts";

test.each([
  ["toy-r59", "58", "59.0.0"],
  ["toy-20240101", "1.2.3", "1.2.3"],
  ["toy-main", "1.2", "1.2.0"],
])("the folder %s with the stated version %s is version %s", (top, stated, version) => {
  const folder = mkdtempSync(join(tmpdir(), "crossbake-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, top));
  writeFileSync(join(folder, top, "meson.build"), `project('toy', 'c', version: '${stated}')`);
  expect(propose(new Tree(folder), "source.tar.gz")).toMatchObject({ name: "toy", version });
});
