import { expect, test } from "vitest";
import { build, built, filesIn, HOST, inShell, unpacked } from "../support/builds.ts";
import { folderWith } from "../support/cli.ts";
import { addRecipe } from "../support/julia.ts";

const WINDOWS = "x86_64-w64-mingw32";
const OLD_CODE = {
  "src/a.c":
    "int shared; inline int one(void) { return 1; }\nmain() { char *p = &shared; int n = p; return later(p) + one(); }",
  "src/b.c": "int shared; int later(char *p) { return 0; }",
  "src/c.cpp": "int f(long x) throw(int) { register int i[] = { x }; return i[0]; }",
  // Neither clang's warning nor the newer GCC's was known to the recipe's compiler.
  "src/warns.c": "int f(int a[2]);\nint f(int *a) { int unused = 0; unused++; if ((a == 0)) return 1; return *a; }",
  "src/conftest.c": "__attribute__((no_such_thing)) int x;",
};
const recipeWith = (script, keywords = "") =>
  addRecipe(folderWith(OLD_CODE), "Old", { script, keywords, sources: '[DirectorySource("../../src")]' });

test.each([HOST, WINDOWS])("for %s, old code compiles as it did under the recipe's GCC", async (triplet) => {
  const script =
    "cc a.c b.c -o a; c++ -c c.cpp; cc -Wall -Werror -c warns.c; if cc -Werror -c conftest.c; then exit 1; fi";
  await built(recipeWith(script), triplet);
  const { last } = await build(recipeWith("cc -c a.c", 'preferred_gcc_version=v"14"'), triplet);
  expect(last.error.message).toContain("implicit");
});

test("the standards are those of that GCC, unless the script names one", async () => {
  const says = (command, value) => `${command} -dM -E - </dev/null | grep -w ${value}`;
  const script = [
    says("cc", "201112L"),
    says("cc -std=c99", "199901L"),
    says("c++ -xc++", "201402L"),
    "echo >a.S; cc -c a.S b.c",
  ];
  await built(recipeWith(script.join("\n"), 'preferred_gcc_version=v"7"'));
});

test.each([HOST, WINDOWS])("for %s, BinaryBuilder's paths under /opt exist", async (triplet) => {
  const script = `cc -c b.c; /opt/$target/bin/$target-ar cr b.a b.o
    ls /opt/$target/$target/{lib,sys-root/usr/{lib,include/stdio.h}} /opt/$target/lib/gcc/$target/*/libgcc.a`;
  await built(recipeWith(script), triplet);
});

test("a DLL of a Julia recipe needs Julia's runtimes, and ships none", async () => {
  const script = `echo '#include <string>
    std::string f() { return std::to_string(1) + std::string(99, 0); }' >d.cpp; mkdir $libdir; c++ -shared d.cpp -o $libdir/libd.dll`;
  const { last } = await built(recipeWith(script), `${WINDOWS}-cxx11`);
  expect([await filesIn(last.tarball), last.findings.filter(({ check }) => check === "missing-library")]).toEqual([
    ["bin/libd.dll"],
    [],
  ]);
  const imports = await inShell(WINDOWS, await unpacked(last.tarball), "objdump -p bin/libd.dll | grep 'DLL Name'");
  expect(imports).toMatch(/libgcc_s_seh-1\.dll[\s\S]*libstdc\+\+-6\.dll/);
});
