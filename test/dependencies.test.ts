import { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { build, built, filesIn, HOST, inShell, manifestIn, recipe, recipeFolder, unpacked } from "./support/builds.ts";
import { folderWith } from "./support/cli.ts";
import { NO_PROXY, serveFolder } from "./support/server.ts";

const ARM = "aarch64-linux-gnu";
const needs = (name, fields) => ({ type: "link", name, ...fields });
const statuses = ({ builds }) => builds.map(({ recipe, triplet, status }) => `${recipe} ${triplet} ${status}`);

/** Sibling recipes, each of which installs one file named after itself. */
function family(recipes) {
  const files = Object.entries(recipes).map(([folder, { name = folder, script = "", ...fields }]) => [
    `${folder.toLowerCase()}/build_tarballs.json`,
    recipe({
      name,
      script: `${script}\nmkdir -p $prefix/share; echo ${fields.version ?? "1.0.0"} >$prefix/share/${name}`,
      ...fields,
    }),
  ]);
  const root = folderWith(Object.fromEntries(files));
  return (folder) => join(root, folder);
}

function edit(folder, change) {
  const file = join(folder, "build_tarballs.json");
  writeFileSync(file, JSON.stringify(change(JSON.parse(readFileSync(file, "utf8")))));
}

test("libpng builds zlib first, ships none of it, and writes a PNG beside it", async () => {
  const { builds, out, last } = await built("libpng", HOST);
  expect(builds.map(({ recipe, test }) => [recipe, test])).toEqual([
    ["Zlib", "passed"],
    ["libpng", "passed"],
  ]);
  const theirs = await filesIn(builds[0].tarball);
  expect((await filesIn(last.tarball)).filter((file) => theirs.includes(file))).toEqual([]);
  expect(manifestIn(out, "libpng.v1.6.48.json").builds[HOST].dependencies).toEqual([
    { type: "link", name: "Zlib", compat: "^1.2.12", version: "1.3.1", treeHash: builds[0].treeHash },
  ]);
  const cwd = await unpacked(builds[0].tarball, last.tarball);
  const program = `#include <png.h>\nint main(void) { png_image i = {.version = 1, .width = 1, .height = 1}; return !png_image_write_to_file(&i, "a.png", 0, "x", 0, 0); }`;
  writeFileSync(join(cwd, "a.c"), program);
  const script =
    "cc a.c -Iinclude -Llib -lpng16 -Wl,-rpath,$PWD/lib; LD_LIBRARY_PATH= ./a.out; LD_LIBRARY_PATH= ldd a.out; file a.png";
  expect(await inShell(HOST, cwd, script)).toMatch(
    /libz\.so\.1 => \/workspace\/srcdir\/lib\/[\s\S]*PNG image data, 1 x 1/,
  );
});

test("each kind lands in its place, with what it needs in turn", async () => {
  const at = family({
    Deep: {},
    Hidden: {},
    Linked: { dependencies: [needs("deep_jll"), needs("Hidden", { type: "build" })] },
    Headers: { platforms: ["any"] },
    Tool: { script: "mkdir $bindir; echo 'int main(void) { return 42; }' | cc -x c - -o $bindir/tool" },
    Later: {},
    Top: {
      dependencies: [
        ...[needs("LINKED"), needs("Headers", { type: "build" }), needs("Tool", { type: "host" })],
        ...[needs("Later", { type: "runtime" }), needs("Absent", { platforms: ["*-mingw32"] })],
      ],
      script: `[ "$(cd $prefix/share; echo [A-Z]*)" = "Deep Headers Linked" ]; tool || [ $? = 42 ]; [ -f $host_prefix/share/Tool ]`,
      test: `[ "$(cd $prefix/share; echo [A-Z]*)" = "Deep Later Linked Top" ]`,
    },
  });
  const result = await built(at("top"), ARM);
  expect(statuses(result)).toEqual(
    [`Deep ${ARM}`, `Hidden ${ARM}`, `Linked ${ARM}`, "Headers any", `Tool ${HOST}`, `Later ${ARM}`, `Top ${ARM}`].map(
      (line) => `${line} built`,
    ),
  );
  expect(await filesIn(result.last.tarball)).toEqual(["share/Top", "share/licenses/Top/LICENSE"]);
});

test("compilers, CMake, Meson and pkg-config find a dependency with no flags", async () => {
  const files = {
    "main.c": "#include <zlib.h>\nint main(void) { return *zlibVersion() != '1'; }",
    "CMakeLists.txt":
      "cmake_minimum_required(VERSION 3.20)\nproject(p C)\nfind_package(ZLIB REQUIRED)\nadd_executable(c main.c)\ntarget_link_libraries(c ZLIB::ZLIB)",
    "meson.build":
      "project('p', 'c')\nexecutable('m', 'main.c', dependencies: dependency('zlib', method: 'pkg-config'))",
  };
  const script = `cc main.c -lz; ls $(pkg-config --variable=includedir zlib)/zlib.h $(pkg-config --variable=libdir zlib)/libz.a
    cmake -B c --toolchain $CMAKE_TARGET_TOOLCHAIN; make -C c; meson setup m --cross-file $MESON_TARGET_TOOLCHAIN; ninja -C m`;
  const { builds } = await built(
    recipeFolder({ script, dependencies: [needs("Zlib")] }, files),
    `${ARM},x86_64-w64-mingw32`,
  );
  expect(builds.map(({ recipe }) => recipe)).toEqual(["Zlib", "Demo", "Zlib", "Demo"]);
});

test("a script can neither ship nor damage a dependency's file", async () => {
  const at = family({
    Base: {},
    Vandal: { dependencies: [needs("Base")], script: "echo ruined >$prefix/share/Base; rm -r $prefix/share/licenses" },
    Next: { dependencies: [needs("Base"), needs("Vandal")], script: "grep -x 1.0.0 $prefix/share/Base" },
  });
  const { builds } = await built(at("next"));
  expect(await filesIn(builds[1].tarball)).toEqual(["share/Vandal", "share/licenses/Vandal/LICENSE"]);
});

test("a library that only a build dependency has is missing for users", async () => {
  const script = "mkdir -p $bindir; cc main.c -lz -o $bindir/a";
  const files = { "main.c": "char *zlibVersion(void); int main(void) { return !zlibVersion(); }" };
  const { last } = await build(recipeFolder({ script, dependencies: [needs("Zlib", { type: "build" })] }, files));
  expect(last.error.message).toContain("[missing-library] bin/a: It needs libz.so.1");
});

test("a failure stops only what depends on it", async () => {
  const at = family({ Base: { script: `[ $target != ${ARM} ]` }, Top: { dependencies: [needs("Base")] } });
  const result = await build(at("top"), `${ARM},${HOST}`);
  expect(statuses(result)).toEqual([
    `Base ${ARM} failed`,
    `Top ${ARM} failed`,
    `Base ${HOST} built`,
    `Top ${HOST} built`,
  ]);
  expect([result.status, result.builds[1].error.code]).toEqual([1, "dependency-failed"]);
});

test.each([
  [
    "dependency-cycle",
    /A → B → C → B/,
    { A: { dependencies: [needs("B")] }, B: { dependencies: [needs("C")] }, C: { dependencies: [needs("B")] } },
  ],
  [
    "dependency-not-found",
    /Zlibb was not found \(A → B → Zlibb\)/,
    { A: { dependencies: [needs("B")] }, B: { dependencies: [needs("Zlibb")] } },
  ],
  [
    "dependency-platform",
    /C is not built for x86_64-linux-gnu \(A → B → C\)/,
    { A: { dependencies: [needs("B")] }, B: { dependencies: [needs("C")] }, C: { platforms: [ARM] } },
  ],
  [
    "dependency-version",
    /No version of B fits \^2 \(A → B\)/,
    { A: { dependencies: [needs("B", { compat: "^2" })] }, B: {} },
  ],
  [
    "dependency-conflict",
    /A → C 1\.0\.0[\s\S]*A → B → C 2\.0\.0/,
    {
      A: { dependencies: [needs("B"), needs("C")] },
      B: { dependencies: [needs("C", { path: "../c2", compat: "^2" })] },
      C: {},
      c2: { name: "C", version: "2.0.0" },
    },
  ],
])("%s is explained by its chain, before anything is built", async (code, message, recipes) => {
  const { status, json, builds } = await build(family(recipes)("a"));
  expect([status, json.error.code, builds.length]).toEqual([2, code, 1]);
  expect(json.error.message).toMatch(message);
});

test("bounds and tags choose for each platform", async () => {
  const at = family({
    old: { name: "B", version: "1.0.0" },
    new: { name: "B", version: "2.0.0", platforms: [`${HOST}-march+avx2`, `${HOST}-march+x86_64`] },
    A: {
      dependencies: [
        needs("B", { compat: "^1", path: "../old", platforms: [ARM] }),
        needs("B", { compat: "^2", path: "../new", platforms: [HOST] }),
      ],
    },
  });
  const { builds } = await built(at("a"), `${ARM},${HOST}`);
  expect(builds.filter(({ recipe }) => recipe === "B").map(({ version, triplet }) => `${version} ${triplet}`)).toEqual([
    `1.0.0 ${ARM}`,
    `2.0.0 ${HOST}-march+x86_64`,
  ]);
});

test("a published package comes from a manifest or an index, with its own dependencies", async () => {
  const at = family({
    Base: {},
    one: { name: "Lib", version: "1.1.0", dependencies: [needs("Base")] },
    two: { name: "Lib", version: "1.2.0" },
  });
  const { out } = await built(at("one"));
  await built(at("two"), HOST, { out });
  const { url } = await serveFolder(out);
  const uses = async (fields, script, env) =>
    statuses(
      await built(recipeFolder({ dependencies: [needs("lib_jll", fields)], script }), HOST, {
        env: { ...NO_PROXY, ...env },
      }),
    );
  const older = "grep 1.1.0 $prefix/share/Lib; ls $prefix/share/Base";
  expect(await uses({}, "grep 1.2.0 $prefix/share/Lib", { CROSSBAKE_INDEX: out })).toEqual([`Demo ${HOST} built`]);
  await uses({ compat: "^1" }, older, { CROSSBAKE_INDEX: url });
  await uses({ compat: "^1", buildVersion: "1.2.0" }, "grep 1.2.0 $prefix/share/Lib", { CROSSBAKE_INDEX: url });
  await uses({ path: `${url}/Lib.v1.1.0.json` }, older);
});

describe("the cache", () => {
  test("restores outputs into an empty folder with no sandbox, wherever the recipe lies and whatever else it builds", async () => {
    const folder = recipeFolder({ script: "cp data $prefix" }, { data: "1" });
    const first = await built(folder, `${HOST},${ARM}`);
    const moved = folderWith();
    cpSync(folder, moved, { recursive: true });
    utimesSync(join(moved, "src/data"), 5, 5);
    edit(moved, (fields) => ({ ...fields, platforms: [HOST], description: "new" }));
    // No runner of this name exists, so a build that started a sandbox would fail.
    const again = await built(moved, HOST, { env: { CROSSBAKE_RUNNER: "none" } });
    expect(again.last).toMatchObject({ status: "cached", sha256: first.builds[0].sha256 });
    expect(readdirSync(again.out).sort()).toEqual(
      readdirSync(first.out)
        .filter((name) => !name.includes(ARM))
        .sort(),
    );
    expect((await built(moved, HOST, { words: ["--force"] })).last.status).toBe("built");
    writeFileSync(join(moved, "src/data"), "2");
    expect((await built(moved)).last.status).toBe("built");
  });

  test("rebuilds a dependent only when its dependency's bytes change", async () => {
    const at = family({ Base: {}, Top: { dependencies: [needs("Base")] } });
    await built(at("top"));
    edit(at("base"), (fields) => ({ ...fields, script: `${fields.script}\n# a comment` }));
    expect(statuses(await built(at("top")))).toEqual([`Base ${HOST} built`, `Top ${HOST} cached`]);
    edit(at("base"), (fields) => ({ ...fields, script: `${fields.script}\ntouch $prefix/new` }));
    expect(statuses(await built(at("top")))).toEqual([`Base ${HOST} built`, `Top ${HOST} built`]);
  });

  test("keeps no build that had the network", async () => {
    const folder = recipeFolder({ network: true });
    await built(folder);
    expect((await built(folder)).last.status).toBe("built");
  });
});

test("hostTools adds Debian's packages, pinned beside the recipe", async () => {
  const folder = recipeFolder({ hostTools: ["gperf"], script: "echo word | gperf >$prefix/hash.c" });
  expect((await build(folder, HOST, { words: ["--locked"] })).last.error.code).toBe("not-locked");
  expect(existsSync(join(folder, "build_tarballs.lock.json"))).toBe(false);
  await built(folder);
  const lock = JSON.parse(readFileSync(join(folder, "build_tarballs.lock.json"), "utf8"));
  expect(lock).toMatchObject({ formatVersion: 1, groups: { "hostTools gperf": [{ name: "gperf" }] } });
  expect((await built(folder, HOST, { words: ["--locked", "--offline", "--force"] })).last.status).toBe("built");
  expect((await build(recipeFolder({ script: "gperf --version" }))).last.error.hint).toContain("hostTools");
});
