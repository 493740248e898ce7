import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import schema from "../recipe.schema.json" with { type: "json" };
import { archiveSource, dependency, libraryProduct, normaliseRecipes } from "./index.ts";

const DIGEST = createHash("sha256").update("b").digest();
const HEX = DIGEST.toString("hex");
const normalise = async (fields) =>
  (await normaliseRecipes({ name: "Foo", version: "1.0.0", script: "make", ...fields }, "/foo/build_tarballs.json"))[0];
const hashed = (sha256) => ({ sources: [{ type: "archive", url: "a.tgz", sha256 }] });
const library = { type: "library", variable: "a" };
const waiver = { check: "license", reason: "None is needed." };

test.each([
  ["v1.2.3", "1.2.3"],
  ["V1.2", "1.2.0"],
  ["7", "7.0.0"],
  ["2024.01.05", "2024.1.5"],
  ["curl-8_5_0", "8.5.0"],
  ["R_2_6_4", "2.6.4"],
  ["v1_2_3", "1.2.3"],
  ["bzip2-1.0.8", "1.0.8"],
  ["release/v2.1", "2.1.0"],
  ["go1.22", "1.22.0"],
  ["3.13rc2", "3.13.0-rc2"],
  ["v1.0.0-0.3.7+abc", "1.0.0-0.3.7+abc"],
])("the version %s is %s, and is kept as upstream's", async (written, version) => {
  expect(await normalise({ version: written })).toEqual(await normalise({ version, upstreamVersion: written }));
  expect(await normalise({ version })).toMatchObject({ version, upstreamVersion: undefined });
  expect(await normalise({ version: written, upstreamVersion: "own" })).toMatchObject({ upstreamVersion: "own" });
});

test.each(["1.2.3.4", "v1_2_3_4", "1.1.1w", "9.4p1", "1.2-3", "latest", ""])(
  "the version %j is not guessed at",
  (version) => expect(normalise({ version })).rejects.toThrow("must be a semantic version"),
);

test.each([
  [hashed(`sha256:${HEX}`), hashed(HEX)],
  [hashed(`SHA256=${HEX.toUpperCase()}`), hashed(HEX)],
  [hashed(`sha256-${DIGEST.toString("base64")}`), hashed(HEX)],
  [hashed(DIGEST.toString("base64")), hashed(HEX)],
  [hashed(DIGEST.toString("base64url")), hashed(HEX)],
  [
    { script: ["a", "b"], test: ["c", "d"] },
    { script: "a\nb", test: "c\nd" },
  ],
  [{ compilers: ["C", "cxx", "CPP", "Rust"] }, { compilers: ["c", "c++", "rust"] }],
  [
    { compilers: "Fortran", hostTools: "nasm", split: "dev" },
    { compilers: ["fortran"], hostTools: ["nasm"], split: ["dev"] },
  ],
  [{ platforms: "linux-x64, *-darwin" }, { platforms: ["x86_64-linux-gnu", "*-darwin"] }],
  [{ dependencies: "Zlib" }, { dependencies: [dependency("Zlib")] }],
  [
    { dependencies: ["Zlib@>=1.2 <2", { name: "XZ", buildVersion: "v5.4", platforms: "win32-x64" }] },
    {
      dependencies: [
        dependency("Zlib", { compat: ">=1.2 <2" }),
        dependency("XZ", { buildVersion: "5.4.0", platforms: ["x86_64-w64-mingw32"] }),
      ],
    },
  ],
  [
    { products: { ...library, names: "liba", dirs: "x", dlopenFlags: "RTLD_NOW" } },
    { products: [{ ...library, names: ["liba"], dirs: ["x"], dlopenFlags: ["RTLD_NOW"] }] },
  ],
  [
    { sources: { type: "archive", url: "a", sha256: HEX, mirrors: "b" }, audit: { allow: waiver } },
    { sources: [archiveSource("a", HEX, { mirrors: ["b"] })], audit: { allow: [waiver] } },
  ],
])("%j is the same recipe as its long form", async (short, long) => {
  expect(await normalise(short)).toEqual(await normalise(long));
});

test.each([
  [hashed(`sha512-${createHash("sha512").digest("base64")}`), "must be a SHA-256"],
  [hashed(HEX.slice(0, 40)), "must be a SHA-256"],
  [{ script: ["a", 1] }, "script[1] is 1, but must be a string"],
  [{ script: 1 }, "must be a string or an array"],
  [{ compilers: "C#" }, 'compilers cannot be "C#"'],
  [{ dependencies: ["Zlib 1.2"] }, '"Zlib@^1.2"'],
  [{ dependencies: "Zlib@new" }, "no semver range"],
  [{ platforms: "" }, "is not a platform triplet"],
])("%j is refused", (fields, problem) => expect(normalise(fields)).rejects.toThrow(problem));

test("constructors give lists for lone items", () => {
  expect(libraryProduct("a", "a", { dirs: "x", platforms: "host" })).toEqual({
    ...library,
    names: ["a"],
    dirs: ["x"],
    platforms: ["host"],
  });
});

test("the schema takes every language in capitals, and a lone item for every list", async () => {
  const languages = schema.definitions.compiler.else.enum;
  const { compilers } = await normalise({ compilers: languages.map((name) => name.toUpperCase()) });
  expect(compilers).toEqual(languages.toSorted());
  const listsAlone = [];
  JSON.stringify(schema.definitions, (key, node) => {
    if (node?.type === "array" && !["if", "then"].includes(key)) listsAlone.push(key);
    return node;
  });
  expect(listsAlone).toEqual([]);
});
