import { spawnSync } from "node:child_process";
import { isOnPath } from "@crossbake/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Catalogue } from "./catalogue.ts";
import { closureOf } from "./closure.ts";
import { compareVersions } from "./version.ts";

function closure(packages, wanted, present = []) {
  const catalogue = new Catalogue();
  for (const [name, fields] of Object.entries(packages)) catalogue.add(`Package: ${name}\nVersion: 1.0-1\n${fields}`);
  return closureOf(catalogue, catalogue.findAll(wanted), catalogue.findAll(present))
    .map((stanza) => stanza.package)
    .sort()
    .join(" ");
}

test.each([
  [
    "a chain, with a circle",
    { a: "Depends: b:any (>= 1)", b: "Pre-Depends: c\nRecommends: d", c: "Depends: a", d: "" },
    "a b c",
  ],
  ["the first of several", { a: "Depends: b | c", b: "", c: "" }, "a b"],
  ["the one of several that comes anyway", { a: "Depends: b | c, d", b: "", c: "", d: "Depends: c" }, "a c d"],
  ["the first that exists in a version that fits", { a: "Depends: gone | b (>> 1.0-1) | c", b: "", c: "" }, "a c"],
  ["the most usual provider", { a: "Depends: awk", b: "Provides: awk", c: "Provides: awk\nPriority: required" }, "a c"],
  ["a provider with a version", { a: "Depends: api (= 2)", b: "Provides: api", c: "Provides: api (= 2)" }, "a c"],
  ["a package that conflicts with what it provides", { a: "Provides: x\nConflicts: x" }, "a"],
])("a closure takes %s", (_, packages, names) => {
  expect(closure(packages, ["a"])).toBe(names);
});

test("what is present counts, and what only that needs is left out", () => {
  expect(closure({ a: "Depends: awk", b: "Provides: awk\nDepends: c", c: "" }, ["a"], ["b"])).toBe("a");
});

test.each([
  [{ a: "Depends: c", b: "Breaks: c (<< 2)", c: "" }, "b conflicts with c"],
  [{ a: "Depends: gone", b: "" }, "a needs gone"],
])("packages that cannot be had together are refused with the reason", (packages, reason) => {
  expect(() => closure(packages, ["a", "b"])).toThrow(reason);
});

test("versions are ordered by epoch, tilde, letters and numbers", () => {
  const ordered = ["1.0~rc1", "1.0", "1.0-1", "1.0-1+b1", "1.0a", "1.0+dfsg", "1.9", "1.10", "1:0.1"];
  expect([...ordered].reverse().sort(compareVersions)).toEqual(ordered);
});

test("versions are ordered as dpkg orders them", ({ skip }) => {
  skip(!isOnPath("dpkg"), "there is no dpkg");
  const version = fc.stringMatching(/^([01]:)?[01][01a.+~]{0,4}(-[01a~]{1,2})?$/);
  fc.assert(
    fc.property(version, version, (left, right) => {
      const relation = ["lt", "eq", "gt"][Math.sign(compareVersions(left, right)) + 1];
      expect(spawnSync("dpkg", ["--compare-versions", left, relation, right]).status).toBe(0);
    }),
  );
});
