import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { parse } from "smol-toml";
import { describe, expect, test } from "vitest";
import { build, built, filesIn, HOST, inShell, manifestIn, recipe, recipeFolder, unpacked } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";
import { serveGitHub, TOKEN } from "../support/github.ts";
import { NO_PROXY } from "../support/server.ts";

const WINDOWS = "x86_64-w64-mingw32";
const MUSL = "x86_64-linux-musl";

describe("a JLL", () => {
  test("has the registry's UUIDs, every platform's artifact and wrapper, and the next build number", async () => {
    const { out, builds } = await built("libpng", `${HOST},${WINDOWS}`);
    const registry = folderWith({
      "Registry.toml": "",
      "jll/L/libpng_jll/Versions.toml": '["1.6.48+0"]\n["1.6.48+2"]\n["1.6.49+7"]\n',
    });
    const folder = folderWith();
    await crossbake([
      "package",
      "jll",
      join(out, "libpng.v1.6.48.json"),
      "--out",
      folder,
      "--registry",
      registry,
      "--repo",
      "acme/png",
    ]);
    const read = (name) => readFileSync(join(folder, name), "utf8");
    expect(parse(read("Project.toml"))).toMatchObject({
      name: "libpng_jll",
      uuid: "b53b4c65-9356-5827-b1ea-8c7a1a84506f",
      version: "1.6.48+3",
      deps: { Zlib_jll: "83775a58-1f1d-513f-b197-d71354ab007a" },
      compat: { Zlib_jll: "1.2.12 - 1", julia: "1.6" },
    });
    const { treeHash, sha256 } = builds[1];
    const url = `https://github.com/acme/png/releases/download/libpng-v1.6.48+3/libpng.v1.6.48.${HOST}.tar.gz`;
    expect(parse(read("Artifacts.toml")).libpng).toMatchObject([
      { arch: "x86_64", os: "linux", libc: "glibc", "git-tree-sha1": treeHash, download: [{ sha256, url }] },
      { os: "windows" },
    ]);
    expect(read(`src/wrappers/${HOST}.jl`)).toContain('JLLWrappers.@declare_library_product(libpng, "libpng16.so.16")');
    expect(read(`src/wrappers/${WINDOWS}.jl`)).toMatch(
      /using Zlib_jll[\s\S]*\(libpng, "bin\\\\libpng16\.dll", RTLD_LAZY \| RTLD_DEEPBIND\)/,
    );
    const taken = await crossbake([
      "package",
      "jll",
      join(out, "libpng.v1.6.48.json"),
      "--out",
      folderWith({ mine: "" }),
      "--json",
    ]);
    expect(taken.json.error.code).toBe("bad-output-folder");
  });

  test("is written beside the tarballs by --deploy=local", async () => {
    const { out, json } = await built(recipeFolder({ platforms: ["any"] }), "any", { words: ["--deploy=local"] });
    expect(json.deployed).toEqual([join(out, "Demo_jll")]);
    expect(parse(readFileSync(join(out, "Demo_jll/Artifacts.toml"), "utf8")).Demo.download[0].url).toBe(
      `file://${out}/Demo.v1.0.0.any.tar.gz`,
    );
  });
});

describe("a GitHub release", () => {
  const deploy = (github, folder, triplets, { words = [], token = TOKEN, out } = {}) =>
    build(folder, triplets, {
      out,
      words: ["--deploy=acme/demo", "--verbose", ...words],
      env: { ...NO_PROXY, GITHUB_API_URL: github.url, GITHUB_TOKEN: token },
    });

  test("survives faults, is safe to repeat, gains platforms, and never loses an asset", async () => {
    const [github, folder] = [await serveGitHub(), recipeFolder({ script: "env; date +%N" })];
    Object.assign(github.faults, { "POST /upload": [502], "GET /tags": [403, { "retry-after": "1" }] });
    const first = await deploy(github, folder, HOST);
    expect([first.json.deployed, github.tags, github.uploads]).toEqual([[`${github.url}/page`], ["Demo-v1.0.0+0"], 5]);
    expect(first.stdout + first.stderr).not.toContain(TOKEN);
    expect((await deploy(github, folder, HOST, { words: ["--skip-build"], out: first.out })).json).toMatchObject({
      ok: true,
      builds: [],
    });
    expect([(await deploy(github, folder, HOST, { words: ["--force"] })).status, github.uploads]).toEqual([0, 5]);

    expect((await deploy(github, folder, MUSL)).stderr).toContain("Demo.v1.0.0.json is replaced");
    const published = folderWith(Object.fromEntries(github.assets.map(({ name, content }) => [name, content])));
    expect(Object.keys(manifestIn(published).builds)).toEqual([HOST, MUSL]);
    expect((await sh(published, "sha256sum --check SHA256SUMS")).match(/OK/g)).toHaveLength(7);

    const before = [...github.assets];
    writeFileSync(join(folder, "build_tarballs.json"), JSON.stringify(recipe({ script: "touch $prefix/new" })));
    const refused = await deploy(github, folder, HOST);
    expect([refused.status, refused.json.error.code, github.assets, github.leaked]).toEqual([
      1,
      "already-published",
      before,
      false,
    ]);
  });

  test("that is immutable gets its assets as a draft, which a later run takes up", async () => {
    const [github, folder] = [await serveGitHub({ immutable: true }), recipeFolder()];
    github.faults["PATCH /"] = [404];
    expect([(await deploy(github, folder, HOST)).status, github.tags]).toEqual([1, []]);
    expect((await deploy(github, folder, HOST)).json.deployed).toEqual([`${github.url}/page`]);
    expect([github.tags, github.releases.length, github.uploads]).toEqual([["Demo-v1.0.0+0"], 1, 5]);
    expect((await deploy(github, folder, MUSL)).json.error.hint).toMatch(/--build-number.*--draft/);
  });

  test("is not begun without a token or after a failure, and a refusal shows no token", async () => {
    const github = await serveGitHub();
    expect((await deploy(github, recipeFolder(), HOST, { token: " " })).json).toMatchObject({
      builds: [],
      error: { code: "no-token" },
    });
    expect(
      (await deploy(github, recipeFolder({ script: `[ $target = ${HOST} ]` }), `${HOST},${MUSL}`)).json.deployed,
    ).toBeUndefined();
    const { json } = await deploy(github, recipeFolder(), HOST, { token: "wrong-token" });
    expect([json.error.message, github.tags]).toEqual([expect.stringMatching(/401.*Bearer \*\*\*/), []]);
  });
});

test("each build has an SBOM that follows CycloneDX's schema", async () => {
  const files = { "a.cpp": "#include <string>\nstd::string a(std::string b) { return b + b; }" };
  const fields = { compilers: ["c", "c++"], license: "MIT OR Zlib", dependencies: [{ type: "link", name: "Zlib" }] };
  const { out } = await built(recipeFolder({ ...fields, script: "c++ -shared a.cpp -o $libdir/liba.so" }, files));
  const schema = (name) =>
    JSON.parse(
      readFileSync(
        shippedPath(`node_modules/@cyclonedx/cyclonedx-library/res/schema/${name}.SNAPSHOT.schema.json`),
        "utf8",
      ),
    );
  const ajv = addFormats(new Ajv({ strict: false, formats: { "iri-reference": true, "idn-email": true } }));
  for (const name of ["spdx", "jsf-0.82"])
    ajv.addSchema(schema(name), `http://cyclonedx.org/schema/${name}.SNAPSHOT.schema.json`);
  const validate = ajv.compile(schema("bom-1.6"));
  const sboms = readdirSync(out)
    .filter((name) => name.endsWith(".cdx.json"))
    .map((name) => manifestIn(out, name));
  for (const sbom of sboms) expect([validate(sbom), validate.errors]).toEqual([true, null]);
  expect(validate({ ...sboms[0], components: [{}] })).toBe(false);
  expect(sboms[0].components.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["local directory", "Zlib", "libcrossbake-stdc++.14.so.6", "clang"]),
  );
});

test.each([
  [HOST, "lib/.debug/liba.so.debug", "lib/liba.so"],
  [WINDOWS, "bin/.debug/liba.dll.debug", "bin/liba.dll"],
  ["aarch64-apple-darwin", "lib/liba.dylib.dSYM/Contents/Resources/DWARF/liba.dylib", "lib/liba.dylib"],
])("a build for %s splits into run-time, development and debug tarballs", async (triplet, symbols, library) => {
  const script =
    "mkdir -p $libdir $prefix/lib; install -D a.h $includedir/a.h; cc -g -c a.c; ar cr $prefix/lib/liba.a a.o; cc -shared a.o -o $libdir/liba.$dlext";
  const files = {
    "a.h": "int a(void);",
    "a.c": "int a(void) { int telling_local = 0; return telling_local; }",
    "main.c": "#include <a.h>\nint main(void) { return a(); }",
  };
  const fields = { script, split: ["dev", "debug"], test: "cc main.c -L$libdir -la -o main$exeext; run_target ./main" };
  const { out, last } = await built(recipeFolder(fields, files), triplet);
  const [dev, debug] = ["dev", "debug"].map((part) => join(out, `Demo-${part}.v1.0.0.${triplet}.tar.gz`));
  expect([await filesIn(last.tarball), await filesIn(dev)]).toEqual([
    [library, "share/licenses/Demo/LICENSE"],
    ["include/a.h", "lib/liba.a"],
  ]);
  expect(await inShell(HOST, await unpacked(last.tarball, debug), "grep -rl telling_local .")).toBe(`./${symbols}\n`);
  const prefix = folderWith();
  await crossbake([
    "install",
    join(out, "Demo.v1.0.0.json"),
    "--prefix",
    prefix,
    "--platform",
    triplet,
    "--parts",
    "dev",
  ]);
  expect(readdirSync(join(prefix, "include"))).toEqual(["a.h"]);
});
