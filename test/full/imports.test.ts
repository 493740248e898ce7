import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fixture, HOST, inShell, unpacked } from "../support/builds.ts";
import { crossbake } from "../support/cli.ts";
import { audited } from "../support/findings.ts";

const [MAC, WINDOWS, FREEBSD] = ["aarch64-apple-darwin", "x86_64-w64-mingw32", "x86_64-unknown-freebsd"];
const IMPORTS = "newer-symbol|unlinked-library|undefined-symbol";
const calling = (...names) =>
  `int ${names.map((name) => `${name}()`).join(", ")}; int f(void) { return ${names.map((name) => `${name}()`).join(" + ")}; }`;
const FILES = {
  "one.c": "int one(void) { return 1; }",
  "two.c": "int one(void); int two(void) { return one() + 1; }",
  "main.c": "int two(void); int main(void) { return two() - 2; }",
};
const waive = (check) => ({ allow: [{ check, reason: "For the test." }] });
const auditOf = async (...words) => (await crossbake(["audit", ...words, "--json"])).json.findings;

test.each([
  [HOST, "shm_open", "librt.so.1"],
  ["armv7l-linux-gnueabihf", "dlopen", "libdl.so.2"],
  [FREEBSD, "pthread_create", "libthr.so.3"],
])("%s: %s gets %s, and a neighbour in another folder is linked", async (triplet, name, system) => {
  const script = `mkdir $libdir/deep; shared one.c deep/libone; shared two.c libtwo; shared system.c libsystem -w
    cc main.c -ltwo -Wl,--allow-shlib-undefined -o $bindir/main`;
  const test = triplet === FREEBSD ? undefined : "run_target main";
  const last = await audited(IMPORTS, triplet, script, { ...FILES, "system.c": calling(name) }, { test });
  expect(last.lines).toEqual([
    `fixed lib/libsystem.so: It imports ${name} from ${system}, which it does not load.`,
    "fixed lib/libtwo.so: It imports one from lib/deep/libone.so, which it does not load.",
  ]);
  expect([last.error, await auditOf(last.tarball)]).toEqual([undefined, []]);
});

test("musl has one library, and what it lacks is undefined", async () => {
  const files = { "a.c": calling("shm_open", "gettid", "backtrace") };
  expect((await audited(IMPORTS, "x86_64-linux-musl", "shared a.c liba -w", files)).lines).toEqual([
    "warning lib/liba.so: It imports backtrace, which nothing in the prefix or the system defines.",
  ]);
});

test("a dependency that was not linked is added, and of two libraries none is chosen", async () => {
  const files = { ...FILES, "a.c": calling("greet") };
  const script = "shared a.c liba; shared one.c libleft; shared one.c libright; shared two.c libtwo";
  const dependencies = [{ type: "link", name: "Greeter", path: fixture("greeter") }];
  expect((await audited(IMPORTS, HOST, script, files, { dependencies })).lines).toEqual([
    "error lib/libtwo.so: It imports one from lib/libleft.so or lib/libright.so, which it does not load.",
    expect.stringMatching(/^fixed lib\/liba.so: It imports greet from lib\/libgreet/),
  ]);
  const chosen = await audited(IMPORTS, HOST, `${script}; cc main.c -ltwo -lleft -o $bindir/main`, files, {
    dependencies,
  });
  expect([chosen.error, chosen.lines[1]]).toEqual([undefined, expect.stringMatching(/^warning lib\/libtwo.so/)]);
});

test("a plug-in is not linked to another plug-in", async () => {
  const script = "mkdir $libdir/modules; shared one.c modules/one; shared two.c modules/two";
  expect((await audited(IMPORTS, HOST, script, FILES)).lines).toEqual([
    "warning lib/modules/two.so: It imports one from lib/modules/one.so, which it does not load.",
  ]);
});

test("weak, unused and lent names are sound, also where section headers are gone", async () => {
  const files = {
    ...FILES,
    "weak.c": "int gettid(void) __attribute__((weak)); int f(void) { return gettid ? gettid() : 0; }",
    "plug.c": calling("say", "strlcpy"),
    "host.c": "int say() { return 0; } int strlcpy() { return 0; } int main(void) {}",
    "node.c": calling("napi_get_undefined", "uv_run"),
    "python.c": `${calling("PyLong_FromLong", "_PyRuntime")} void PyInit_fast(void) {}`,
    "libpython.c": "int PyLong_FromLong() { return 0; } int _PyRuntime() { return 0; }",
    "new.c": calling("gettid"),
  };
  const script = `shared weak.c libweak; shared plug.c libplug -w; cc -w host.c -rdynamic -o $bindir/host
    shared one.c libone -Wl,-u,getrandom,-soname,libone.so,--hash-style=gnu; shared two.c libtwo -lone
    cc -shared node.c -o $libdir/addon.node; shared python.c fast; shared libpython.c libpython3
    shared new.c libnew -Wl,-soname,libnew.so,--hash-style=sysv; strip --strip-sections $libdir/lib{one,new}.so`;
  expect((await audited(IMPORTS, HOST, script, files)).lines).toEqual([
    "error lib/libnew.so: It imports gettid (glibc 2.30), which the floor of 2.17 lacks.",
  ]);
});

test("the system's libgcc_s is as old as the floor, and a package may bring its own", async () => {
  const files = { ...FILES, versions: "GCC_12.0.0 { one; };" };
  const script = `cc -shared one.c -Wl,-soname,libgcc_s.so.1,--version-script=versions -o libgcc_s.so.1
    shared two.c libtwo $PWD/libgcc_s.so.1`;
  expect((await audited("symbol-version|rpath", HOST, script, files)).lines).toEqual([
    "error lib/libtwo.so: It needs one@GCC_12.0.0, above the floor of 2.17.",
  ]);
  expect((await audited("symbol-version|rpath", HOST, `${script}; cp libgcc_s.so.1 $libdir`, files)).lines).toEqual([
    "fixed lib/libtwo.so: It asks for libgcc_s.so.1, and would not find lib/libgcc_s.so.1 by that.",
  ]);
});

test("a raised floor has what came before it", async () => {
  const files = { "a.c": calling("getrandom", "gettid", "pthread_create") };
  const prefix = await unpacked(
    (await audited("", HOST, "shared a.c liba -w", files, { audit: waive("newer-symbol") })).tarball,
  );
  const messages = async (floor) => (await auditOf(prefix, "--floor", floor)).map(({ message }) => message);
  expect(await messages("2.28")).toEqual(["It imports gettid (glibc 2.30), which the floor of 2.28 lacks."]);
  expect(await messages("2.34")).toEqual([]);
});

test.each([
  [MAC, "-no_fixup_chains", "quick_exit (macOS 15.0), which the floor of 11.0"],
  [MAC, "-fixup_chains", "quick_exit (macOS 15.0), which the floor of 11.0"],
  [
    "x86_64-apple-darwin",
    "-no_fixup_chains",
    "preadv (macOS 11.0), quick_exit (macOS 15.0), timespec_get (macOS 10.15), which the floor of 10.13",
  ],
])("%s %s: stripped files are judged by what dyld reads", async (triplet, fixups, tooNew) => {
  const files = {
    ...FILES,
    "new.c": calling("quick_exit", "preadv", "timespec_get", "utimensat", "nowhere"),
    "weak.c": "void quick_exit(int) __attribute__((weak_import)); void f(void) { if (quick_exit) quick_exit(0); }",
    "other.c": "int other(void) { return 0; }",
    "user.c": calling("other"),
  };
  const script = `open="-w -undefined dynamic_lookup -Wl,${fixups}"
    shared new.c libnew $open; shared weak.c libweak $open; shared one.c libone $open; shared two.c libtwo $open
    shared other.c libother -install_name @rpath/libother.dylib
    shared other.c libchanged; shared user.c libstale $open -lchanged; shared weak.c libchanged $open; strip $libdir/*.dylib
    shared weak.c libumbrella $open -Wl,-reexport-lother,-rpath,@loader_path -install_name @rpath/libumbrella.dylib
    shared user.c libuser $open -lumbrella`;
  expect((await audited(IMPORTS, triplet, script, files)).lines).toEqual([
    `error lib/libnew.dylib: It imports ${tooNew} lacks.`,
    "error lib/libstale.dylib: It imports other from @rpath/libchanged.dylib, where there is no such export.",
    "fixed lib/libtwo.dylib: It imports one from lib/libone.dylib, which it does not load.",
    "warning lib/libnew.dylib: It imports nowhere, which nothing in the prefix or the system defines.",
  ]);
});

test("a Mach-O file that gains a library is signed again, and its own folders come first", async () => {
  const script = `mkdir $libdir/deep; shared one.c deep/libone
    shared two.c libtwo -undefined dynamic_lookup -Wl,-rpath,/opt/local/lib,-rpath,$libdir/first,-rpath,@loader_path`;
  const { tarball } = await audited(IMPORTS, MAC, script, FILES);
  const commands = await inShell(MAC, await unpacked(tarball), "otool -l lib/libtwo.dylib");
  expect(commands.match(/(?<=^ +path )\S+/gm)).toEqual([
    "@loader_path/first",
    "@loader_path",
    "@loader_path/deep",
    "/opt/local/lib",
  ]);
  expect(commands).toMatch(/LC_LOAD_DYLIB\n.*\n +name @rpath\/libone.dylib/);
  expect((await auditOf(tarball)).map(({ check }) => check)).toEqual(["rpath"]);
});

test("an ELF runpath names the package's own folders first", async () => {
  const script = `shared one.c libone; shared two.c libtwo -lone -Wl,-rpath,/usr/local/lib
    cc main.c -ltwo -lone -Wl,-rpath,'/usr/lib:$ORIGIN/../../lib:$ORIGIN/../lib' -o $bindir/main`;
  const { tarball } = await audited("rpath", HOST, script, FILES);
  const dynamic = await inShell(HOST, await unpacked(tarball), "readelf -d lib/libtwo.so bin/main");
  expect(dynamic.match(/(?<=runpath: \[).*(?=\])/g)).toEqual([
    "$ORIGIN:/usr/local/lib",
    "$ORIGIN/../lib:/usr/lib:$ORIGIN/../../lib",
  ]);
});

test.each([WINDOWS, "i686-w64-mingw32"])("%s: a DLL must export what is imported from it", async (triplet) => {
  const files = {
    ...FILES,
    "stale.def": "LIBRARY libone.dll\nEXPORTS\none\ngone\nnumbered @1 NONAME\nlost @9 NONAME\n",
    "new.def": "LIBRARY KERNEL32.dll\nEXPORTS\nGetTempPath2W\n",
    "a.c": calling("one", "gone", "numbered", "lost", "GetTempPath2W"),
  };
  const script =
    "shared one.c libone; for n in stale new; do dlltool -d $n.def -l $n.a; done; shared a.c liba stale.a new.a";
  expect((await audited(IMPORTS, triplet, script, files)).lines).toEqual([
    "error bin/liba.dll: It imports #9 from libone.dll, gone from libone.dll, where there is no such export.",
    "error bin/liba.dll: It imports GetTempPath2W (Windows 11), which the floor of 10 lacks.",
  ]);
});

test("Windows: DLLs and runtimes are copied to where a program or an addon finds them", async () => {
  const files = {
    ...FILES,
    "addon.cpp": 'extern "C" int two(); int *make() { return new int(two()); }',
    "a.c": calling("greet"),
  };
  const script = `mkdir $prefix/{libexec,lib/plugins}; shared one.c one; shared two.c two $bindir/one.dll
    for to in bin libexec; do cc main.c $bindir/two.dll -o $prefix/$to/main.exe; done
    c++ -shared addon.cpp $bindir/two.dll -o $prefix/lib/addon.node
    cc -shared two.c $bindir/one.dll -o $prefix/lib/plugins/own.dll
    cc -shared a.c $bindir/*greet*.dll -o $prefix/lib/plugins/greeter.node`;
  const dependencies = [{ type: "link", name: "Greeter", path: fixture("greeter") }];
  const last = await audited("dll-search", WINDOWS, script, files, { compilers: ["c", "c++"], dependencies });
  expect(last.lines.filter((line) => !line.startsWith("fixed"))).toEqual([
    ...["libcount", "libgreet"].map(
      (name) =>
        `warning lib/plugins/greeter.node: It needs bin/${name}.dll, which Windows finds from lib/plugins only if bin is on PATH.`,
    ),
  ]);
  const prefix = await unpacked(last.tarball);
  const wanted = [
    "libexec/one.dll",
    "libexec/two.dll",
    "lib/one.dll",
    "lib/cb-stdc++-6.dll",
    "lib/cb-winpthread-1.dll",
  ];
  expect([...wanted, "lib/plugins/one.dll"].filter((path) => existsSync(join(prefix, path)))).toEqual(wanted);
  expect((await auditOf(last.tarball)).map(({ path }) => path)).toEqual(["lib/plugins/greeter.node"]);
});
