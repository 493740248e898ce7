import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { importViolations } from "./import-rules.ts";

function violationsOf(owner, text) {
  const folder = mkdtempSync(join(tmpdir(), "crossbake-imports-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, owner, "src"), { recursive: true });
  writeFileSync(join(folder, owner, "src", "a.ts"), text);
  return importViolations(folder, [["low"], ["left", "right"], ["high"]]);
}

it("accepts imports of lower floors, neighbours, data and third parties", () => {
  const text = ["@crossbake/low", "./b.ts", "../../../data/x.json", "tar"].map((name) => `import x from "${name}";`);
  expect(violationsOf("left", text.join("\n"))).toEqual([]);
});

it.each([
  ['import { x } from "@crossbake/high";', "@crossbake/high is on floor 2, not below 1"],
  ['import type {\n  X,\n} from "@crossbake/right";', "@crossbake/right is on floor 1, not below 1"],
  ['export * from "@crossbake/high";', "@crossbake/high is on floor 2, not below 1"],
  ['await import("@crossbake/high");', "@crossbake/high is on floor 2, not below 1"],
  ['import "@crossbake/other";', "@crossbake/other has no floor"],
  ['import x from "@crossbake/low/src/x.ts";', "@crossbake/low/src/x.ts must be written as @crossbake/low"],
  ['import x from "../../low/src/x.ts";', "../../low/src/x.ts must be written as @crossbake/low"],
])("refuses %j", (text, problem) => {
  expect(violationsOf("left", text)).toEqual([`left/src/a.ts: ${problem}`]);
});

it("refuses a package that was given no floor", () => {
  expect(violationsOf("stray", "")).toEqual(["stray: the package has no floor"]);
});
