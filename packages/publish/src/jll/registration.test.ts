import { semverRange } from "@crossbake/julia";
import { expect, test } from "vitest";
import { commonRange, juliaCompat, registrySpec } from "./compat.ts";
import { compressed } from "./registration.ts";

test.each([
  ["1.0", "1"],
  ["1.6", "1.6.0-1"],
  ["~1.2.3", "1.2.3-1.2"],
  ["=1.2.3", "1.2.3"],
  ["0.1", "0.1"],
  ["4.3.0, 5", "4.3.0-5"],
  ["4.1.8, 5.0.7", ["4.1.8-4", "5.0.7-5"]],
  ["< 0.0.1, 1", ["0.0.0", "1"]],
  [">= 2.1", "2.1.0-*"],
])("a registry writes the compat entry %s as %j", (compat, spec) => {
  expect(registrySpec(semverRange(compat))).toEqual(spec);
});

test.each([
  ["^0.2.3", "0.2.3 - 0.2"],
  ["~1.2", "1.2.0 - 1.2"],
  ["1.2.3 || >=2", "=1.2.3, >= 2.0.0"],
  [">1.0.0 <=1.4.2", "1.0.1 - 1.4.2"],
])("a project spells %s as %s", (range, expected) => expect(juliaCompat(range)).toBe(expected));

test("bounds that differ between platforms are narrowed to what suits all", () => {
  expect(juliaCompat(commonRange(["^1.2 || ^3", "~1.4 || ^2"], "A"))).toBe("1.4.0 - 1.4");
  expect(() => commonRange(["^1", "^2"], "A")).toThrow("No version fits");
});

test("entries go under the shortest ranges that take in no other version", () => {
  const entries = { "1.6.37": "a", "1.6.38": "b", "1.7.0": "b", "1.8.2": "a", "2.0.0": "a", "4.1.0": "a" };
  expect(compressed(new Map(Object.entries(entries).map(([version, X]) => [version, { X, Y: "y" }])))).toEqual({
    "1-2": { Y: "y" },
    "1-1.6.37": { X: "a" },
    "1.6.38-1.7": { X: "b" },
    "1.8-2": { X: "a" },
    4: { X: "a", Y: "y" },
  });
});
