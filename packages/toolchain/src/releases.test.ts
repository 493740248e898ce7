import { parseConcretePlatform, targetOf } from "@crossbake/platform";
import { expect, test } from "vitest";
import { chooseReleases } from "./releases.ts";

const chosen = (triplet, wishes) =>
  chooseReleases({ compilers: ["go", "rust"], ...wishes }, targetOf(parseConcretePlatform(triplet)));

test("the oldest release that will do is chosen, among those that serve the platform", () => {
  const wishes = { goVersion: "1.24.9", rustVersion: "1.86" };
  expect(chosen("aarch64-apple-darwin", wishes)).toMatchObject({
    go: { version: "1.25.10", floor: "12.0" },
    rust: { version: "1.90.0" },
  });
  expect(chosen("x86_64-linux-musl", wishes).go.floor).toBeUndefined();
  expect(chosen("x86_64-linux-musl", wishes).rust).toEqual(chosen("x86_64-linux-musl", {}).rust);
});

test("a release past the newest is refused, with those on offer", () => {
  expect(() => chosen("x86_64-linux-gnu", { goVersion: "1.100" })).toThrow(/go 1\.100, and Crossbake has 1\.24/);
});
