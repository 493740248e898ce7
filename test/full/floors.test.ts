import { describe, expect, test } from "vitest";
import { build, built, HOST, MUSL, manifestIn, recipeFolder } from "../support/builds.ts";

const PRINT_GLIBC = `#include <gnu/libc-version.h>
#include <stdio.h>
int main(void) { return puts(gnu_get_libc_version()) < 0; }`;
const program = (source, test, fields = {}, flags = "") =>
  recipeFolder({ script: `mkdir $bindir; cc a.c ${flags} -o $bindir/it$exeext`, test, ...fields }, { "a.c": source });

test.for([
  [HOST, undefined, "2.17"],
  ["aarch64-linux-gnu", undefined, "2.17"],
  ["powerpc64le-linux-gnu", undefined, "2.17"],
  ["x86_64-linux-gnu-march+avx2", undefined, "2.17"],
  ["i686-linux-gnu", undefined, "2.31"],
  ["armv7l-linux-gnueabihf", undefined, "2.31"],
  [HOST, "2.27", "2.28"],
  [HOST, "2.38", "2.41"],
])("a test for %s with the floor %s runs on glibc %s, and the manifest says so", async ([triplet, glibc, used]) => {
  const script = `test "$(run_target it)" = ${used}; cc a.c -o own; test "$(run_target ./own)" = ${used}`;
  const { out, last } = await built(program(PRINT_GLIBC, script, { glibc }), triplet);
  expect([last.test, manifestIn(out).builds[triplet].testLibc]).toEqual(["passed", `glibc ${used}`]);
});

test("the manifest names musl too, and no library where nothing ran", async () => {
  const { out } = await built(program("int main(void) { return 0; }", "run_target it"), `${MUSL},aarch64-apple-darwin`);
  const { builds } = manifestIn(out);
  expect([builds[MUSL].testLibc, builds["aarch64-apple-darwin"].testLibc]).toEqual(["musl 1.2.5", undefined]);
});

describe("on the old glibc", () => {
  const EVERYDAY = `#include <iconv.h>
#include <locale.h>
#include <netdb.h>
#include <pthread.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
static void *wait(void *none) { for (;;) pause(); }
#define CHECK(condition) if (!(condition)) return puts(#condition), 1
int main(int count, char **words) {
  char self[999] = "";
  struct addrinfo *found;
  pthread_t thread;
  CHECK(readlink("/proc/self/exe", self, sizeof self) > 0 && strcmp(self, "/workspace/installed/bin/it") == 0);
  CHECK(system("ls / | grep -q usr") == 0);
  CHECK(iconv_open("UTF-16LE", "ISO-8859-2") != (iconv_t)-1);
  CHECK(setlocale(LC_ALL, "C.UTF-8") && MB_CUR_MAX > 1);
  CHECK(getpwuid(0) && strcmp(getpwuid(0)->pw_name, "root") == 0);
  CHECK(getaddrinfo("localhost", 0, 0, &found) == 0);
  CHECK(!pthread_create(&thread, 0, wait, 0) && !pthread_cancel(thread) && !pthread_join(thread, 0));
  return 0;
}`;

  test("a program finds itself, starts the root's programs, and has encodings, a locale, users and hosts", async () => {
    await built(program(EVERYDAY, "run_target it", {}, "-pthread"), `${HOST},aarch64-linux-gnu`);
  });

  test("a test may also run a program directly, twice at once, through a link or a script, or one of the host's", async () => {
    const script = `run_target it | cat - <(run_target it); it; ln -s $bindir/it link; run_target ./link
      printf '#!/bin/sh\\nexec it\\n' >script; chmod +x script; run_target ./script
      $HOSTCC a.c -o hosts; run_target ./hosts; $HOSTCC -s a.c -o stripped; run_target ./stripped
      $HOSTCC -static a.c -o $bindir/static; run_target static; run_target /usr/bin/env true`;
    await built(program(PRINT_GLIBC, script));
  });

  test("a function that is looked up by name, and is too new, fails the test", async () => {
    const source = `#define _GNU_SOURCE\n#include <dlfcn.h>\nint main(void) { return !dlsym(RTLD_DEFAULT, "gettid"); }`;
    expect((await build(program(source, "run_target it", {}, "-ldl"))).last.test).toBe("failed");
    await built(program(source, "run_target it", { glibc: "2.38" }, "-ldl"));
  });
});

describe("on Windows", () => {
  const files = { "a.c": "int b(void); int main(void) { return b(); }", "b.c": "int b(void) { return 0; }" };
  const script = "mkdir $bindir; cc -shared b.c -o $bindir/b.dll; cc a.c $bindir/b.dll -o $bindir/it.exe";

  test("a tarball's program gets no help to find a DLL, and a test's own does", async () => {
    const test = `run_target it; cc a.c $bindir/b.dll -o own.exe; run_target ./own.exe
      mkdir $prefix/libexec; cp own.exe $prefix/libexec
      if run_target $prefix/libexec/own.exe; then exit 1; fi
      WINEPATH=$bindir run_target $prefix/libexec/own.exe`;
    expect((await built(recipeFolder({ script, test }, files), "x86_64-w64-mingw32")).last.test).toBe("passed");
  });

  test.for(["false", "true"])("32-bit programs run, with RUN_TARGET_EMULATE=%s", async (emulate) => {
    const test = `export RUN_TARGET_EMULATE=${emulate}; run_target it
      echo 'int main(void) { return 30 + sizeof(void *); }' | cc -xc - -o own.exe; run_target ./own.exe || status=$?
      test "$status" = 34
      if grep -qs qemu-i38[6] /proc/*/cmdline; then emulated=true; else emulated=false; fi
      test $emulated = ${emulate} || ! /lib/ld-linux.so.2 --version`;
    expect((await built(recipeFolder({ script, test }, files), "i686-w64-mingw32")).last.test).toBe("passed");
  });
});
