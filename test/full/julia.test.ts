import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, built, HOST } from "../support/builds.ts";
import { crossbake, folderWith } from "../support/cli.ts";

const tree = () =>
  folderWith({
    "B/Base/Base@1/build_tarballs.jl": 'include("../common.jl"); base(v"1.4.0")',
    "B/Base/Base@2/build_tarballs.jl": 'include("../common.jl"); base(v"2.0.0")',
    "B/Base/common.jl": `base(version) = build_tarballs(ARGS, "Base", version, [], "mkdir \\$includedir; echo $version >\\$includedir/base # ${randomUUID()}",
      [AnyPlatform()], [FileProduct("include/base", :base)], Dependency[]; require_license=false)`,
    "D/Demo/bundled/demo.c": "int demo;",
    "D/Demo/bundled/LICENSE": "free",
    "D/Demo/build_tarballs.jl": `using BinaryBuilder
script = raw"""
apk add cmake
echo "$nproc" $(cat \${includedir}/base)
mkdir -p "\${libdir}"; cc -shared demo.c -o "\${libdir}/libdemo.\${dlext}"
[[ -z $(type -t nothing) ]] # ${randomUUID()}
"""
platforms = filter!(!Sys.iswindows, supported_platforms())
dependencies = [
    Dependency("Base_jll"; compat="1.2"),
    Dependency("CompilerSupportLibraries_jll"; platforms=filter(Sys.islinux, platforms)),
]
build_tarballs(ARGS, "Demo", v"1.0.0", [DirectorySource("./bundled")], script, platforms, [LibraryProduct("libdemo", :libdemo)], dependencies;
               julia_compat="1.6", preferred_llvm_version=v"12")`,
    "F/Flawed/build_tarballs.jl": `build_tarballs(ARGS, "Flawed", v"1", [], "touch \\$prefix/a # ${randomUUID()}", supported_platforms(), [], [])`,
    "U/Unreadable/build_tarballs.jl": "run(`true`)",
  });

test("a Julia recipe builds with its tree's dependency, and its import gives the same bytes", async () => {
  const root = tree();
  const file = join(root, "D/Demo/build_tarballs.jl");
  const { builds, stderr } = await built(file, HOST, { words: ["--verbose"], env: { BINARYBUILDER_NPROC: "7" } });
  expect(builds.map(({ recipe, version }) => `${recipe} ${version}`)).toEqual(["Base 1.4.0", "Demo 1.0.0"]);
  expect(stderr).toMatch(/does not honour preferred_llvm_version\.[\s\S]*\] 7 1\.4\.0/);

  const out = join(folderWith(), "demo");
  expect((await crossbake(["import", file, "--out", out])).status).toBe(0);
  expect(readdirSync(out)).toEqual(["build.sh", "build_tarballs.ts", "bundled"]);
  expect(readFileSync(join(out, "build_tarballs.ts"), "utf8")).toContain(
    'supportedPlatforms().filter((platform) => !["i686-w64-mingw32", "x86_64-w64-mingw32"]',
  );
  expect((await built(out)).last.sha256).toBe(builds[1].sha256);
  expect((await crossbake(["import", file, "--out", out, "--json"])).json.error.code).toBe("file-exists");
});

test.each([
  ["", "tool"],
  ['; preferred_gcc_version=v"8"', "tool.exe"],
])("with the keywords %j, MinGW names a program %s as that GCC did", async (keywords, name) => {
  const script = `echo 'int main() {}' | cc -x c - -o tool; [ $(ls) = ${name} ] # ${randomUUID()}`;
  const text = `build_tarballs(ARGS, "A", v"1", [], raw"${script}", supported_platforms(), [], []${keywords})`;
  expect((await build(folderWith({ "build_tarballs.jl": text }), "i686-w64-mingw32")).last.status).toBe("built");
});

test("audit errors are warnings, unless --strict", async () => {
  const folder = join(tree(), "F/Flawed");
  expect((await built(folder)).last.findings).toMatchObject([{ check: "license", severity: "warning" }]);
  expect((await build(folder, HOST, { words: ["--strict"] })).last.error.code).toBe("audit-failed");
});

test("--meta-json describes a recipe of either kind, and builds nothing", async () => {
  const cwd = tree();
  const meta = JSON.parse((await crossbake(["build", "--meta-json", "D/Demo"], { cwd })).stdout);
  expect(meta).toMatchObject({
    ...{ name: "Demo", version: "v1.0.0", julia_compat: "1.6", lazy_artifacts: false },
    sources: [{ type: "directory", target: "", follow_symlinks: false }],
    products: [{ type: "lib", libnames: ["libdemo"], variable_name: "libdemo", dont_dlopen: false }],
    dependencies: [
      { type: "dependency", name: "Base_jll", compat: "1.2", platforms: ["any"] },
      { uuid: "e66e0078-7015-5450-92f7-15fbd957f2ae" },
    ],
  });
  expect(meta.platforms).toHaveLength(16);
  for (const name of ["libpng", "B/Base/Base@1"]) await crossbake(["build", name, "--meta-json=meta"], { cwd });
  const [own, any] = readFileSync(join(cwd, "meta"), "utf8").trim().split("\n").map(JSON.parse);
  expect([own.dependencies[0].name, "platforms" in any, existsSync(join(cwd, "products"))]).toEqual([
    "Zlib_jll",
    false,
    false,
  ]);
});

test("import --check counts failures by cause", async () => {
  expect((await crossbake(["import", "--check", tree(), "--json"])).json).toMatchObject({
    total: 5,
    loaded: 4,
    failures: [{ cause: "the name run", count: 1, recipes: [{ file: "U/Unreadable/build_tarballs.jl" }] }],
  });
});
