import { describe, expect, test } from "vitest";
import {
  baseTriplet,
  filterAllows,
  hostPlatform,
  parsePlatform,
  parsePlatformList,
  platformsMatch,
  selectPlatform,
  supportedPlatforms,
  triplet,
} from "./index.ts";

const asHost = (text) => ({ ...parsePlatform(text), isHost: true });

describe("matching", () => {
  test.each([
    ["x86_64-linux-gnu", "x86_64-linux-gnu-cxx11", true],
    ["x86_64-linux-gnu-cxx03", "x86_64-linux-gnu-cxx11", false],
    ["x86_64-linux-gnu", "x86_64-linux-musl", false],
    ["armv6l-linux-gnueabihf", "armv7l-linux-gnueabihf", false],
    ["any", "i686-w64-mingw32", true],
    ["x86_64-linux-gnu-julia_version+1.10.0", "x86_64-linux-gnu-julia_version+1.10.4", true],
    ["x86_64-linux-gnu-julia_version+1.1.0", "x86_64-linux-gnu-julia_version+1.10.0", false],
    ["x86_64-apple-darwin14", "x86_64-apple-darwin20", false],
  ])("%s and %s: %s", (left, right, expected) => {
    expect([platformsMatch(left, right), platformsMatch(right, left)]).toEqual([expected, expected]);
  });

  test("a host's versions are upper bounds", () => {
    expect(platformsMatch(asHost("x86_64-apple-darwin20"), "x86_64-apple-darwin9")).toBe(true);
    expect(platformsMatch("x86_64-apple-darwin21", asHost("x86_64-apple-darwin20"))).toBe(false);
    expect(platformsMatch("x86_64-linux-gnu-libstdcxx9", asHost("x86_64-linux-gnu-libstdcxx26"))).toBe(true);
  });

  test("selection takes the fewest unshared keys, then the greatest triplet", () => {
    const tagged = ["x86_64-linux-gnu-cxx03", "x86_64-linux-gnu-cxx11", "x86_64-linux-musl"];
    expect(selectPlatform(tagged, "x86_64-linux-gnu")).toBe("x86_64-linux-gnu-cxx11");
    expect(selectPlatform([...tagged, "any", "x86_64-linux-gnu"], "x86_64-linux-gnu")).toBe("x86_64-linux-gnu");
    expect(selectPlatform(tagged, "aarch64-linux-gnu")).toBeUndefined();
  });
});

describe("lists as people type them", () => {
  const listed = (...words) => parsePlatformList(words, supportedPlatforms()).map(triplet);

  test("capitals, stray spaces and repeats do not matter", () => {
    expect(listed(" X86_64-Linux-GNU , arm64-apple-darwin,", "amd64-linux")).toEqual([
      "x86_64-linux-gnu",
      "aarch64-apple-darwin",
    ]);
  });

  test("globs and host", () => {
    expect(listed("*-w64-*")).toEqual(["i686-w64-mingw32", "x86_64-w64-mingw32"]);
    expect(listed("armv?l-*musl*")).toEqual(["armv6l-linux-musleabihf", "armv7l-linux-musleabihf"]);
    expect(listed("host")).toEqual([baseTriplet(hostPlatform())]);
  });

  test("only a name or `all` gives a platform beyond the default 18", () => {
    expect(listed("*")).toEqual(supportedPlatforms().map(triplet));
    expect(listed("*-musl", "riscv64-linux-musl")).toEqual(
      ["i686", "x86_64", "aarch64", "riscv64"].map((arch) => `${arch}-linux-musl`),
    );
    expect([listed("*").length, listed("All").length]).toEqual([18, 24]);
    expect(() => listed("s390x-*")).toThrow(
      expect.objectContaining({ hint: expect.stringContaining("Name s390x-linux-gnu") }),
    );
  });

  test("a filter's glob takes those too, so that no product or dependency is dropped there", () => {
    for (const filter of ["*-linux-*", "all"])
      expect(filterAllows([filter], parsePlatform("s390x-linux-gnu"))).toBe(true);
  });

  test("a list that names nothing is refused", () => {
    expect(() => listed("*-solaris")).toThrow('No platform matches "*-solaris"');
    expect(() => listed(" , ")).toThrow("empty");
    expect(() => listed(`${"*a".repeat(200)}!`)).toThrow("No platform matches");
  });

  test("a filter ignores tags that it does not name, except sanitize", () => {
    expect(filterAllows(["*-linux-gnu"], parsePlatform("x86_64-linux-gnu-cxx11"))).toBe(true);
    expect(filterAllows(["x86_64-linux-gnu"], parsePlatform("x86_64-linux-gnu-cxx11"))).toBe(true);
    expect(filterAllows(["x86_64-linux-gnu"], parsePlatform("x86_64-linux-gnu-sanitize+memory"))).toBe(false);
    expect(filterAllows([], parsePlatform("x86_64-linux-gnu"))).toBe(false);
  });
});
