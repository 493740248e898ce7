import { Tree } from "@crossbake/audit";
import { expect, test } from "vitest";
import { folderWith } from "../../../../test/support/cli.ts";
import { propose } from "./detect.ts";

test.each([
  ["toy-r59", "58", "59.0.0"],
  ["toy-20240101", "1.2.3", "1.2.3"],
  ["toy-main", "1.2", "1.2.0"],
])("the folder %s with the stated version %s is version %s", (top, stated, version) => {
  const folder = folderWith({ [`${top}/meson.build`]: `project('toy', 'c', version: '${stated}')` });
  expect(propose(new Tree(folder), "source.tar.gz")).toMatchObject({ name: "toy", version });
});
