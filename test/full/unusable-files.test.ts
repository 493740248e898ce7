import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HOST, unpacked } from "../support/builds.ts";
import { audited } from "../support/findings.ts";

const [MAC, WINDOWS] = ["aarch64-apple-darwin", "x86_64-w64-mingw32"];
const ONE = { "one.c": "int one(void) { return 1; }" };
const library = (...names) => ({ products: [{ type: "library", names, variable: "it" }] });

test.each([
  [HOST, "LLVM bitcode"],
  [MAC, "LLVM bitcode"],
  [WINDOWS, "GCC's LTO bytecode"],
])("%s: archives without machine code are refused, and strings are found only in data", async (triplet, code) => {
  const files = {
    ...ONE,
    "path.c": 'const char *table(void) { return "cannot open " PREFIX "/share/table"; }',
    "harmless.c": `#include <demo.h>
      const char *flags(void) { return "cc -I" PREFIX "/include -L" PREFIX "/lib '--prefix=" PREFIX "' __gnu_lto_slim"; }`,
    "pointer.c": `const char *model = "version https://git-lfs.github.com/spec/v1\\noid sha256:${"4d".repeat(32)}\\nsize 7\\n";`,
  };
  const script = `mkdir $includedir; echo 'const char *file(void) { return __FILE__; }' >$includedir/demo.h
    cc -flto -c one.c; ar rc $prefix/lib/liblto.a one.o
    for name in path harmless pointer; do
      flags=(-g -w -I$includedir -DPREFIX=\\"$prefix\\")
      cc "\${flags[@]}" -c $name.c; ar rc $prefix/lib/lib$name.a $name.o; cc "\${flags[@]}" -shared $name.c -o $libdir/$name.module
    done`;
  const { lines } = await audited("lto-archive|compiled-prefix|lfs-pointer", triplet, script, files);
  const shown = lines.map((line) => line.replace(/ bin\//, " lib/").replace(/"\/workspace\S*destdir/, '"$prefix'));
  expect(shown.sort()).toEqual([
    `error lib/liblto.a: It holds ${code} in the place of machine code, which only the same compiler can link.`,
    "error lib/libpointer.a: It holds a Git LFS pointer, in the place of a file of 7 bytes.",
    "error lib/pointer.module: It holds a Git LFS pointer, in the place of a file of 7 bytes.",
    'warning lib/libpath.a: It has "$prefix/share/table" compiled in, which exists only during the build.',
    'warning lib/path.module: It has "$prefix/share/table" compiled in, which exists only during the build.',
  ]);
});

test("fat LTO objects, and a thin archive beside its members, can be used", async () => {
  const script = `cc -flto -ffat-lto-objects -c one.c -o $libdir/one.o; $HOSTCC -flto -ffat-lto-objects -c one.c -o fat.o
    $HOSTCC -flto -c one.c -o slim.o; ar rc $libdir/libslim.a slim.o; ar rc $libdir/libfat.a fat.o $libdir/one.o
    ar rcT $libdir/libaway.a fat.o; cd $libdir; ar rcT libbeside.a one.o`;
  expect((await audited("lto-archive|thin-archive", HOST, script, ONE)).lines).toEqual([
    expect.stringMatching(/^error lib\/libaway.a: It is a thin archive, which only points at \S*srcdir\/fat.o\.$/),
    expect.stringMatching(/^error lib\/libslim.a: It holds GCC's/),
  ]);
});

test.each([
  [HOST, "/opt/$target/$target/sys-root/usr", "so"],
  [MAC, "$SDKROOT/usr", "tbd"],
  [WINDOWS, "/usr/$target", "dll.a"],
])("%s: CMake and pkg-config files lose the sysroot, or are refused", async (triplet, root, extension) => {
  const script = `root=${root}; cd $prefix/lib
    printf 'Cflags: -I%s/include -DA\\nLibs: -L%s/lib %s/lib/libm.${extension} -la\\n' $root $root $root >a.pc
    printf '  INTERFACE_INCLUDE_DIRECTORIES "%s/include;b"\\n  INTERFACE_LINK_LIBRARIES "%s/lib/libm.${extension};b"\\n' $root $root >a.cmake`;
  const prefix = await unpacked((await audited("workspace-path", triplet, script, ONE)).tarball);
  expect(
    ["a.pc", "a.cmake"].map((name) => readFileSync(join(prefix, "lib", name), "utf8").replace(/ +/g, " ")),
  ).toEqual(["Cflags: -DA\nLibs: -lm -la\n", ' INTERFACE_INCLUDE_DIRECTORIES "b"\n INTERFACE_LINK_LIBRARIES "m;b"\n']);
  const stuck = `echo "Cflags: -I${root}/include/xml" >$prefix/lib/a.pc; echo "set(BUILT_IN ${root})" >$prefix/lib/a.cmake`;
  expect((await audited("workspace-path", triplet, stuck, ONE)).lines).toEqual([
    expect.stringMatching(/^error lib\/a.pc: It names the sysroot, as \/\S+\/include\/xml,/),
    expect.stringMatching(/^warning lib\/a.cmake/),
  ]);
});

test.each([
  [MAC, "libshape-2.48", "libshape-2.48.1.dylib", "libshape-2.480.dylib"],
  [HOST, "libshape-2.48", "libshape-2.48.1.so", "libshape-2.480.so"],
  [WINDOWS, "libshape-2.48", "shape-2.48.1.dll", "shape-2.4.dll"],
  [HOST, "libit.so.2", "libit.so.2", "libit.so.1"],
  [MAC, "libit.2.dylib", "libit.2.dylib", "libit.1.dylib"],
  [WINDOWS, "libit-2.dll", "libit-2.dll", "libit-1.dll"],
])("%s: %s is %s, and not %s", async (triplet, name, file, other) => {
  const script = `for name in ${file} ${other}; do cc -shared one.c -o $libdir/$name; done`;
  const { lines, products } = await audited("ambiguous-product", triplet, script, ONE, library(name));
  expect([lines, products.it.slice("lib/".length)]).toEqual([[], file]);
});

test("links and copies are one library, and another release is a second", async () => {
  const script = "shared one.c libit-1; ln -s libit-1.dll $libdir/libit.dll";
  expect((await audited("ambiguous-product", WINDOWS, script, ONE, library("libit"))).lines).toEqual([]);
  expect(
    (await audited("ambiguous-product", WINDOWS, `${script}; shared one.c libit-2`, ONE, library("libit"))).lines,
  ).toEqual(["warning bin/libit-1.dll: The product it is bin/libit-1.dll, but its name also fits bin/libit-2.dll."]);
});
