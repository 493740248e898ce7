import { readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { join } from "node:path";
import { treeHash } from "@crossbake/archive";
import { CHECKS } from "@crossbake/audit";
import { expect, test } from "vitest";
import { build, built, filesIn, fixture, HOST, inShell, manifestIn, recipeFolder, unpacked } from "./support/builds.ts";
import { crossbake, folderWith, run } from "./support/cli.ts";

const FILES = {
  "one.c": "int one(void) { return 1; }",
  "two.c": "int one(void); int two(void) { return one() + 1; }",
  "main.c": "int two(void); int main(void) { return two() - 2; }",
  "empty.c": "int main(void) { return 0; }",
};
const fired = new Set();

/** Each finding as `severity check path`. */
function summary(findings) {
  for (const { check } of findings) fired.add(check);
  return [...new Set(findings.map(({ severity, check, path }) => `${severity} ${check} ${path}`))].sort();
}

const library = (name, fields) => ({ type: "library", names: [name], variable: name, ...fields });

test("ELF: what can be mended is, and the result runs elsewhere", async () => {
  const script = `mkdir -p $bindir $libdir/{deep,pkgconfig,cmake/demo} $prefix/{libexec/a,share/empty}
    cc -shared one.c -o $libdir/deep/libone.so; chmod 644 $libdir/deep/libone.so
    cc -shared two.c -o $libdir/libtwo.so.1.0 -Wl,-soname,libtwo.so.1 $libdir/deep/libone.so -Wl,-rpath,$WORKSPACE/srcdir:.
    cc main.c -o $bindir/main $libdir/libtwo.so.1.0 -Wl,-rpath,$libdir; ln $bindir/main $prefix/libexec/a/main
    ln -s $libdir/libtwo.so.1.0 $libdir/libtwo.so; ln -s libtwo.so.1.0 $libdir/sound; ln -s absent $libdir/dangling
    echo '# libtwo.la - a libtool library file' >$libdir/libtwo.la
    printf 'prefix=%s\\nName: two\\nDescription: d\\nVersion: 1\\nLibs: -L%s -ltwo\\n' $prefix $libdir >$libdir/pkgconfig/two.pc
    echo "message(\\"$prefix/include\\")" >$libdir/cmake/demo/demo.cmake
    printf '#!/bin/sh\\nprefix=%s\\necho "$prefix"\\n' $prefix >$bindir/two-config; chmod +x $bindir/two-config
    printf '#!/bin/sh\\nexec %s/srcdir/tool\\n' $WORKSPACE >$bindir/stuck
    for name in libcons60-iso.so grib.sot.def libtext.la; do echo text >$libdir/$name; done`;
  const { last, out } = await built(recipeFolder({ script, products: [library("libtwo")] }, FILES));
  expect(summary(last.findings)).toEqual([
    "fixed absolute-symlink lib/libtwo.so",
    "fixed executable-bit lib/deep/libone.so",
    "fixed libtool-archive lib/libtwo.la",
    "fixed pkg-config lib/pkgconfig/two.pc",
    "fixed rpath bin/main",
    "fixed rpath lib/libtwo.so.1.0",
    "fixed rpath libexec/a/main",
    "fixed soname lib/deep/libone.so",
    "fixed soname-link lib/libtwo.so.1.0",
    "fixed workspace-path bin/two-config",
    "fixed workspace-path lib/cmake/demo/demo.cmake",
    "warning dangling-symlink lib/dangling",
    "warning workspace-path bin/stuck",
  ]);
  expect(manifestIn(out).builds[HOST].findings).toEqual(last.findings);
  const cwd = await unpacked(last.tarball);
  for (const program of ["bin/main", "libexec/a/main"])
    expect((await run(["env", "-i", join(cwd, program)])).status).toBe(0);
  expect((await run([join(cwd, "bin/two-config")])).stdout).toBe(`${cwd}\n`);
  expect([readlinkSync(join(cwd, "lib/libtwo.so")), readdirSync(join(cwd, "share"))]).toEqual([
    "libtwo.so.1.0",
    ["licenses"],
  ]);
  const uses =
    "realpath -m $(cmake -P lib/cmake/demo/demo.cmake 2>&1); PKG_CONFIG_SYSROOT_DIR= pkg-config --libs-only-L $PWD/lib/pkgconfig/two.pc";
  expect(await inShell(HOST, cwd, uses)).toMatch(
    /^\/workspace\/srcdir\/include\n-L\/workspace\/srcdir\/lib\/pkgconfig\/\.\.\/\.\.\/lib/,
  );
  expect(readFileSync(join(cwd, "lib/libtwo.so.1.0"), "latin1")).not.toMatch(/\/workspace\/srcdir:/);
});

test("ELF: what cannot be mended fails the build, all of it at once", async () => {
  const script = `mkdir -p $bindir $libdir
    cc -shared one.c -o libone.so; cc -shared two.c -o libtwo.so; cc main.c -L. -ltwo -lone -o $bindir/lacking
    echo 'int stat(); int main() { return stat("", 0); }' | $HOSTCC -w -x c - -o $bindir/new
    echo 'void add(int *restrict a, int *b) { for (int i = 0; i < 999; i++) a[i] += b[i]; }' >add.c
    cc -O2 -mavx2 -shared add.c -Wl,-soname,libavx.so -o $libdir/libavx.so
    echo 'int has(void) { return __builtin_cpu_supports("avx2"); }' >has.c
    cc -O2 -mavx2 -shared add.c has.c -Wl,-soname,libdispatch.so -o $libdir/libdispatch.so
    head -c 900 libone.so >$libdir/libcut.so; mkfifo $prefix/fifo; touch $prefix/{Readme,README}
    cc -shared one.c -Wl,-soname,libgfortran.so.5 -o libgfortran.so; cc -shared two.c -Wl,-soname,libf.so libgfortran.so -o $libdir/libf.so
    echo '#include <string>' >s.cpp; echo 'std::string more(std::string s) { return s + "x"; }' >>s.cpp
    $HOSTCXX -shared -fPIC -static-libgcc s.cpp -Wl,-soname,libs.so -o $libdir/libs.so`;
  const { status, last, out } = await build(recipeFolder({ script, licensed: false }, FILES));
  expect([status, last.error.code, readdirSync(out)]).toEqual([1, "audit-failed", []]);
  expect(summary(last.findings).filter((line) => !line.endsWith("libs.so") || line.includes("cxx-abi"))).toEqual([
    "error case-clash Readme",
    "error corrupt-file lib/libcut.so",
    "error cxx-abi lib/libs.so",
    "error file-type fifo",
    "error fortran-abi lib/libf.so",
    "error instruction-set lib/libavx.so",
    "error license share/licenses/Demo",
    "error missing-library bin/lacking",
    "error missing-library lib/libf.so",
    "error symbol-version bin/new",
  ]);
  expect(last.error.message).toMatch(/needs libtwo\.so[\s\S]*needs libone\.so/);
  expect(last.error.message).toContain("stat@GLIBC_2.33");
  expect(last.findings.filter(({ hint }) => !hint)).toEqual([]);
});

test.each([
  [
    "aarch64-linux-gnu",
    "$HOSTCC empty.c -o $bindir/a; $HOSTCC -c one.c; ar cr $libdir/liba.a one.o",
    ["architecture bin/a", "architecture lib/liba.a"],
  ],
  ["x86_64-linux-musl", "$HOSTCC empty.c -o $bindir/a; cc -static empty.c -o $bindir/static", ["libc bin/a"]],
  [
    "armv7l-linux-gnueabihf",
    "/opt/clang/bin/clang --target=armv7-linux-gnueabi -mfloat-abi=soft -fPIC -c one.c; ld -shared one.o -soname liba.so -o $libdir/liba.so",
    ["abi lib/liba.so"],
  ],
  [
    "x86_64-unknown-freebsd",
    "cc -shared one.c -Wl,-soname,libz.so.6 -o libz.so; cc two.c main.c libz.so -o $bindir/a",
    ["missing-library bin/a"],
  ],
  [
    "aarch64-apple-darwin",
    "cc -mmacosx-version-min=13.0 --target=arm64-apple-macos13.0 empty.c -o $bindir/a",
    ["minimum-os bin/a"],
  ],
])("%s refuses files that would not run there", async (triplet, script, expected) => {
  const { last } = await build(recipeFolder({ script: `mkdir $bindir $libdir; ${script}` }, FILES), triplet);
  expect(summary(last.findings)).toEqual(expected.map((line) => `error ${line}`));
});

test("imports that would not resolve, and files that nobody can use, are found", async () => {
  const files = {
    ...FILES,
    "new.c": "int gettid(void), nowhere(void); int f(void) { return gettid() + nowhere(); }",
    "path.c": "const char *table(void) { return TABLE; }",
    model: `version https://git-lfs.github.com/spec/v1\noid sha256:${"4d".repeat(32)}\nsize 88213\n`,
  };
  const script = `mkdir $libdir; cp model $prefix; shared() { cc -shared $1.c -Wl,-soname,$2 -o $libdir/$2 "\${@:3}"; }
    shared new libnew.so; shared one libone.so; shared two libtwo.so
    for version in 1 2; do shared path libpath.so.$version -DTABLE=\\"$prefix/table\\"; done
    cc -c one.c; ar rcT $libdir/libthin.a $PWD/one.o; cc -flto -c two.c; ar rc $libdir/liblto.a two.o
    cc -shared one.c -o $libdir/plain.node; cc -ffast-math -c one.c 2>/dev/null || true`;
  const products = [library("libpath"), library("plain", { type: "nodeAddon" })];
  const { last } = await build(recipeFolder({ script, products }, files));
  expect(summary(last.findings)).toEqual([
    "error lfs-pointer model",
    "error lto-archive lib/liblto.a",
    "error newer-symbol lib/libnew.so",
    "error node-addon lib/plain.node",
    "error thin-archive lib/libthin.a",
    "fixed unlinked-library lib/libtwo.so",
    "warning ambiguous-product lib/libpath.so.1",
    "warning compiled-prefix lib/libpath.so.1",
    "warning compiled-prefix lib/libpath.so.2",
    "warning refused-flag undefined",
    "warning undefined-symbol lib/libnew.so",
  ]);
  expect(last.error.message).toContain("gettid (glibc 2.30), which the floor of 2.17 lacks");
  expect(last.error.hint).toContain('`glibc: "2.30"`');
});

test("a long rpath leaves the segments valid for 64 KiB pages", async () => {
  const deep = `lib/${"long-folder-name/".repeat(12)}`;
  const script = `mkdir -p $bindir $prefix/${deep}; cc -shared one.c two.c -o libtwo.so; cc main.c -L. -ltwo -o $bindir/main
    strip $bindir/main; cp libtwo.so $prefix/${deep}`;
  const { builds } = await built(
    recipeFolder({ script, test: "run_target main" }, FILES),
    "aarch64-linux-gnu,powerpc64le-linux-gnu",
  );
  for (const { tarball, test } of builds) {
    const headers = await inShell(HOST, await unpacked(tarball), "/usr/bin/readelf -Wl bin/main");
    const segments = [...headers.matchAll(/LOAD +(\w+) (\w+)/g)].map(
      ([, offset, address]) => (address - offset) % 0x10000,
    );
    expect([test, new Set(segments)]).toEqual(["passed", new Set([0])]);
  }
});

test("a repair that does not take is an error", async () => {
  // Without section headers, patchelf refuses a file that every loader accepts.
  const script = "mkdir $libdir; cc -shared one.c -o $libdir/libone.so; strip --strip-sections $libdir/libone.so";
  expect(summary((await build(recipeFolder({ script }, FILES))).last.findings)).toContain("error edit lib/libone.so");
});

test("Mach-O: install names and rpaths become relative, and files are signed last", async () => {
  const script = `mkdir $bindir $libdir
    cc -shared one.c -o $libdir/libone.1.0.dylib -install_name $libdir/libone.1.dylib
    cc -shared two.c $libdir/libone.1.0.dylib -o $libdir/libtwo.dylib -Wl,-rpath,/opt/toolchains/lib
    cc main.c -ltwo -o $bindir/main
    cc empty.c -Wl,-no_adhoc_codesign -o $bindir/unsigned
    echo 'const char *text = "before"; int main(void) { return *text; }' | cc -x c - -o $bindir/changed; sed -i s/before/after!/ $bindir/changed
    cc empty.c -o arm; /opt/clang/bin/clang --target=x86_64-apple-macos10.13 -c empty.c
    /opt/clang/bin/ld64.lld -arch x86_64 -platform_version macos 10.13 10.13 empty.o -o intel
    lipo -create arm intel -output $bindir/fat`;
  const { last } = await built(recipeFolder({ script }, FILES), "aarch64-apple-darwin");
  expect(summary(last.findings)).toEqual([
    "fixed install-name lib/libone.1.0.dylib",
    "fixed install-name lib/libtwo.dylib",
    "fixed rpath bin/main",
    "fixed rpath lib/libtwo.dylib",
    "fixed signature bin/changed",
    "fixed signature bin/unsigned",
    "fixed soname-link lib/libone.1.0.dylib",
  ]);
  const cwd = await unpacked(last.tarball);
  const commands = await inShell(HOST, cwd, "/opt/clang/bin/llvm-otool -l bin/main lib/libtwo.dylib bin/unsigned");
  expect(commands.match(/(?<=^ +(name|path) )\S+/gm).filter((name) => !name.startsWith("/usr/lib/"))).toEqual([
    ...["@rpath/libtwo.dylib", "@loader_path/../lib"],
    ...["@rpath/libtwo.dylib", "@rpath/libone.1.dylib", "@loader_path"],
  ]);
  expect(commands.match(/LC_CODE_SIGNATURE/g)).toHaveLength(3);
  expect((await crossbake(["audit", last.tarball, "--json"])).json).toEqual({ ok: true, findings: [] });
});

test("Windows: links become copies, DLLs go to bin, and products are the DLLs", async () => {
  const script = `mkdir -p $bindir $prefix/{lib,include/real}
    cc -shared one.c -o $prefix/lib/libiconv-2.dll -Wl,--out-implib,$prefix/lib/libiconv.dll.a; chmod 644 $prefix/lib/libiconv-2.dll
    echo 'int GetFileVersionInfoSizeA(), WakeByAddressAll(); int use(void) { return GetFileVersionInfoSizeA() + WakeByAddressAll(); }' >system.c
    cc -shared two.c system.c -liconv -lversion -lsynchronization -o $bindir/knn.dll
    cc -shared one.c -o $bindir/libpcre2-16.dll; cc -shared one.c -o $bindir/libpcre2-8.dll
    echo header >$includedir/real/a.h; ln -s real/a.h $includedir/a.h; ln -s real $includedir/alias
    mkdir $prefix/libexec; cc main.c $bindir/knn.dll -o $prefix/libexec/main.exe`;
  const { last } = await built(
    recipeFolder(
      { script, products: [library("libiconv"), library("libknn"), { ...library("pcre"), names: ["libpcre2-8"] }] },
      FILES,
    ),
    "x86_64-w64-mingw32",
  );
  expect(last.products).toEqual({ libiconv: "bin/libiconv-2.dll", libknn: "bin/knn.dll", pcre: "bin/libpcre2-8.dll" });
  expect(summary(last.findings)).toEqual([
    "fixed dll-folder lib/libiconv-2.dll",
    "fixed dll-search libexec/main.exe",
    "fixed executable-bit bin/libiconv-2.dll",
    "fixed windows-symlink include/a.h",
    "fixed windows-symlink include/alias",
  ]);
  expect(await filesIn(last.tarball)).toEqual(expect.arrayContaining(["include/a.h", "include/alias/a.h"]));
  expect(statSync(join(await unpacked(last.tarball), "bin/libiconv-2.dll")).mode & 0o100).toBe(0o100);
});

test.each([
  [HOST, "liborc-0.4.so.0.31.0", "Did you mean liborc-0.4?"],
  ["aarch64-apple-darwin", "liborc.so", "its extension is wrong"],
  [HOST, "private/liborc.so", 'add "lib/private"'],
])("a missing product on %s beside %s is explained", async (triplet, file, hint) => {
  const script = `mkdir -p $libdir/private; cc -shared one.c -o $libdir/${file}`;
  const { status, last } = await build(recipeFolder({ script, products: [library("liborc")] }, FILES), triplet);
  expect([status, last.error.code, last.error.hint]).toEqual([1, "missing-product", expect.stringContaining(hint)]);
});

test("a library that does not load fails, natively and under an emulator, unless dontDlopen is set", async () => {
  const files = { "a.c": "extern int absent; int *pointer = &absent;" };
  const fields = {
    script: "mkdir $libdir; cc -shared a.c -o $libdir/liba.so",
    test: "true",
    products: [library("liba")],
  };
  const { builds, out } = await build(recipeFolder(fields, files), `${HOST},aarch64-linux-musl`);
  for (const { findings, error } of builds) {
    expect(summary(findings)).toContain("error load lib/liba.so");
    expect(error.message).toMatch(/does not load.*absent/);
  }
  expect(readdirSync(out)).toEqual([]);
  expect(
    (await build(recipeFolder({ ...fields, products: [library("liba", { dontDlopen: true })] }, files))).status,
  ).toBe(0);
});

test("C++ that ends threads by force is warned of", async () => {
  const files = { "a.cpp": "#include <pthread.h>\nvoid stop() { delete new int; pthread_exit(nullptr); }" };
  const script = "mkdir $libdir; c++ -shared a.cpp -pthread -o $libdir/liba.so";
  expect(
    summary(
      (await built(recipeFolder({ script, compilers: ["c", "c++"], cxxLibrary: "libc++" }, files))).last.findings,
    ),
  ).toContain("warning thread-exit lib/liba.so");
});

test("a waiver keeps its finding with the reason, and one that matches nothing is a warning", async () => {
  const allow = [
    { check: "case-clash", path: "share/*", reason: "Both are read." },
    { check: "abi", reason: "Not needed." },
    { check: "licence", reason: "Misspelt." },
    { check: "dll-folder", platforms: ["*-mingw32"], reason: "Elsewhere." },
  ];
  const { last } = await built(
    recipeFolder({ script: "mkdir $prefix/share; touch $prefix/share/{a,A}", audit: { allow } }),
  );
  summary(last.findings);
  expect(last.findings).toMatchObject([
    { check: "case-clash", severity: "warning", waived: "Both are read." },
    { check: "unused-waiver", message: expect.stringContaining("abi") },
    { check: "unused-waiver", hint: "Did you mean license?" },
  ]);
});

test("a change to a dependency's file is reported", async () => {
  const dependencies = [{ type: "link", name: "Greeter", path: fixture("greeter") }];
  const { last } = await built(recipeFolder({ dependencies, script: "echo x >>$bindir/greet" }));
  expect(summary(last.findings)).toEqual(["warning dependency-file bin/greet"]);
});

test("crossbake audit reads folders and tarballs, guesses the platform, and changes nothing", async () => {
  const cwd = folderWith({ ...FILES, "prefix/share/licenses/any/LICENSE": "free" });
  await inShell(
    "aarch64-linux-gnu",
    cwd,
    "mkdir prefix/{bin,lib}; cc -shared one.c two.c -o prefix/lib/libtwo.so; cc main.c -Lprefix/lib -ltwo -o prefix/bin/main; tar -C prefix -cJf p.txz .",
  );
  const before = await treeHash(join(cwd, "prefix"));
  for (const name of ["prefix", "p.txz"]) {
    const { status, json } = await crossbake(["audit", name, "--json"], { cwd });
    expect([status, json.ok, summary(json.findings)]).toEqual([
      1,
      false,
      ["error rpath bin/main", "warning soname lib/libtwo.so"],
    ]);
  }
  expect((await crossbake(["audit", "prefix", "--platform", HOST], { cwd })).stdout).toContain(
    "[architecture] bin/main",
  );
  expect(await treeHash(join(cwd, "prefix"))).toBe(before);
  expect((await crossbake(["audit", "absent", "--json"], { cwd })).status).toBe(2);
});

test("--skip-audit ships what the script made", async () => {
  const { last } = await built(recipeFolder({ script: "touch $prefix/{a,A}", licensed: false }), HOST, {
    words: ["--skip-audit"],
  });
  expect([last.findings, await filesIn(last.tarball)]).toEqual([[], ["A", "a"]]);
});

test("the tests above made every check fire", () => {
  expect(CHECKS.map(({ name }) => name).filter((name) => !fired.has(name))).toEqual([]);
});
