import { execFileSync } from "node:child_process";
import { parsePlatform } from "@crossbake/platform";
import { describe, expect, test } from "vitest";
import {
  archiveSource,
  bash,
  dependenciesFor,
  dependency,
  fileProduct,
  fileSource,
  gitSource,
  hostBuildDependency,
  libraryProduct,
  normaliseRecipes,
  productsFor,
} from "./index.ts";

const FILE = "/recipes/foo/build_tarballs.ts";
const HASH = "0".repeat(64);
const MINIMAL = { name: "Foo", version: "1.0.0", script: "make" };
const normalise = async (fields) => (await normaliseRecipes({ ...MINIMAL, ...fields }, FILE))[0];

describe("an error names the file, the field, the value and the way out", () => {
  test.each([
    [{ prodcuts: [] }, 'the recipe has the unknown field "prodcuts"', 'Did you mean "products"?'],
    [{ version: "1.0.2u" }, 'version is "1.0.2u", but must be a semantic version', "docs/recipes.md"],
    [{ name: "../x" }, 'name is "../x"', "docs/recipes.md"],
    [{ compilers: ["fortan"] }, 'compilers[0] cannot be "fortan"', 'Did you mean "fortran"?'],
    [{ network: "yes" }, 'network is "yes", but must be true or false', "docs/recipes.md"],
    [{ sources: [{ type: "archve" }] }, 'sources[0].type cannot be "archve"', 'Did you mean "archive"?'],
    [{ sources: [archiveSource("x", "abc")] }, 'sources[0].sha256 is "abc"', "docs/recipes.md"],
    [{ sources: [archiveSource("htps://a.test/x", HASH)] }, 'sources[0].url is "htps://a.test/x"', '"https"'],
    [{ sources: [archiveSource("x", HASH, { unpack_target: "y" })] }, '"unpack_target"', '"unpackTarget"'],
    [{ sources: [archiveSource("x", HASH, { unpackTarget: "a/../.." })] }, 'without ".."', "docs/recipes.md"],
    [{ sources: [gitSource("x", "main")] }, "must be a full commit hash", "docs/recipes.md"],
    [{ sources: [fileSource("apt:zlib", HASH)] }, "sources[0].filename is needed", "Give the file a name"],
    [{ platforms: ["x86_64-linux-gun"] }, 'platforms[0]: "x86_64-linux-gun"', "Did you mean x86_64-linux-gnu?"],
    [{ platforms: ["any", "host"] }, "mixes any with real platforms", '["any"] alone'],
    [{ platforms: ["any"], products: [libraryProduct("a", "a")] }, "takes only files", "file product"],
    [{ products: [fileProduct("a", "a"), fileProduct("b", "a")] }, 'products[1].variable repeats "a"', "its own"],
    [{ products: [fileProduct("$libdr/a", "a")] }, "unknown variable $libdr", 'Did you mean "libdir"?'],
    [{ products: [fileProduct("a", "a", { platforms: ["*-windows"] })] }, "No platform matches", "mingw32"],
    [{ dependencies: [dependency("Zlib", { compat: "1.2, 1.3" })] }, "no semver range", "^1.2"],
    [{ dependencies: [dependency("Zlib", { compat: "^2", buildVersion: "1.0.0" })] }, "outside compat", "agree"],
    [{ script: undefined }, "has no script", "scriptFile"],
    [{ scriptFile: "build.sh" }, "has both script and scriptFile", "Keep one"],
    [{ script: undefined, scriptFile: "build.sh" }, "there is no /recipes/foo/build.sh", "relative"],
  ])("%j", async (fields, problem, hint) => {
    const error = await normalise(fields).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "invalid-recipe", kind: "usage", hint: expect.stringContaining(hint) });
    expect(error.message).toContain(`${FILE}: `);
    expect(error.message).toContain(problem);
  });

  test("several faults are reported together", () =>
    expect(normalise({ version: 1, toolchain: "msvc" })).rejects.toThrow(/2 fields are wrong.*version.*toolchain/s));

  test("two recipes cannot write one tarball", () =>
    expect(normaliseRecipes([MINIMAL, MINIMAL], FILE)).rejects.toThrow("two recipes build Foo 1.0.0"));
});

test("products are filtered and expanded for a platform", async () => {
  const recipe = await normalise({
    products: [fileProduct("${libdir}/a$nbits", "a"), fileProduct("b", "b", { platforms: ["*-linux-*"] })],
  });
  const names = (platform) => productsFor(recipe, parsePlatform(platform)).flatMap((product) => product.names);
  expect(names("i686-w64-mingw32")).toEqual(["bin/a32"]);
  expect(names("aarch64-linux-musl")).toEqual(["lib/a64", "b"]);
});

test("a dependency listed twice keeps both bounds, and a host dependency's filter is about the host", async () => {
  const recipe = await normalise({
    dependencies: [
      dependency("Zlib", { compat: "^1.2", platforms: ["*-linux-*"] }),
      dependency("Zlib", { compat: "^1.3", platforms: ["*-darwin"] }),
      hostBuildDependency("Tool", { platforms: ["x86_64-linux-gnu"] }),
    ],
  });
  expect(dependenciesFor(recipe, parsePlatform("aarch64-apple-darwin"))).toMatchObject([
    { name: "Zlib", compat: "^1.3" },
    { name: "Tool" },
  ]);
});

describe("the bash tag", () => {
  test("values stay text", () => {
    const words = ["a b", "it's", "$(id)", "x\ny"];
    const script = bash`x=1; printf '%s|' ${words} \${x} ${2}`;
    expect(execFileSync("bash", ["-c", script], { encoding: "utf8" })).toBe(`${words.join("|")}|1|2|`);
  });

  test("backslashes stay as typed", () => expect(bash`sed 's/\./\n/'`).toBe("sed 's/\\./\\n/'"));

  test("what cannot be quoted is refused", () => {
    expect(() => bash`echo ${undefined}`).toThrow("cannot hold the value undefined");
    expect(() => bash`echo "${"a b"}"`).toThrow("inside quotes");
  });
});
