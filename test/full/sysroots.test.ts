import { describe, expect, test } from "vitest";
import gaps from "../../platforms/gaps.json" with { type: "json" };
import { build, built, HOST, inShell, MUSL, manifestIn, recipeFolder } from "../support/builds.ts";
import { folderWith } from "../support/cli.ts";

const MAC = "aarch64-apple-darwin";
const FREEBSD = "x86_64-unknown-freebsd";
const WINDOWS = "x86_64-w64-mingw32";

/** Builds one program, which has to pass the audit with no warning, and its test where that can run. */
async function program(triplet, source, flags = "", fields = {}) {
  const script = `mkdir $bindir; cc -Werror a.c ${flags} -o $bindir/a$exeext`;
  const result = await built(recipeFolder({ script, test: "run_target a", ...fields }, { "a.c": source }), triplet);
  expect(result.last.findings.filter(({ severity }) => severity !== "fixed")).toEqual([]);
  return result;
}

describe("glibc", () => {
  const declared = (names, words) =>
    inShell(
      HOST,
      folderWith({
        "a.c": `${["unistd", "stdlib", "string", "math", "pthread", "sys/mman", "sys/stat"].map((name) => `#include <${name}.h>\n`).join("")}void *volatile p = (void *)NAME;`,
      }),
      `for name in ${names}; do cc -D_GNU_SOURCE -O2 -D_FORTIFY_SOURCE=2 -DNAME=$name -c a.c 2>/dev/null && echo $name; done; true`,
      ["--compilers", "c", ...words],
    );

  test("declares no function that the floor lacks", async () => {
    const newer =
      "gettid getentropy explicit_bzero pthread_cond_clockwait roundeven totalorder fadd _Fork memfd_create";
    expect(await declared(`${newer} fstatat secure_getenv`, [])).toBe("fstatat\nsecure_getenv\n");
    expect(await declared("gettid getentropy explicit_bzero", ["--glibc", "2.28"])).toBe(
      "getentropy\nexplicit_bzero\n",
    );
  });

  test.for([
    [HOST, [], "sys/io sys/reg NO_THREADS"],
    [HOST, ["--glibc", "2.34"], "threads sys/single_threaded sys/io sys/reg"],
    ["aarch64-linux-gnu", [], "NO_THREADS"],
    ["powerpc64le-linux-gnu", [], "sys/platform/ppc NO_THREADS"],
    ["riscv64-linux-gnu", [], "sys/cachectl NO_THREADS"],
  ])("shows __has_include on %s %j only what works there: %s", async ([triplet, words, expected]) => {
    const names = ["threads", "sys/single_threaded", "sys/io", "sys/reg", "sys/platform/ppc", "sys/cachectl", "regdef"];
    const cwd = folderWith({
      "a.c": `${names.map((name) => `#if __has_include(<${name}.h>)\n${name}\n#endif\n`).join("")}
        #include <features.h>\n#ifdef __STDC_NO_THREADS__\nNO_THREADS\n#endif`,
    });
    expect(await inShell(triplet, cwd, "echo $(cc -E -P a.c)", ["--compilers", "c", ...words])).toBe(`${expected}\n`);
  });

  test("has headers that compile with each of POWER's formats of long double, as libstdc++ needs", async () => {
    const script = `for flag in -mlong-double-64 -mabi=ieeelongdouble; do
      printf '#include <%s.h>\\n' stdlib stdio wchar math | cc -D_GNU_SOURCE $flag -fsyntax-only -x c - && echo $flag; done`;
    expect(await inShell("powerpc64le-linux-gnu", folderWith(), script)).toBe(
      "-mlong-double-64\n-mabi=ieeelongdouble\n",
    );
  });

  test("lets a project define, or weakly import, what the floor lacks", async () => {
    const source = `#define _GNU_SOURCE
      #include <unistd.h>
      static int gettid(void) { return 0; }
      int getentropy(void *, size_t) __attribute__((weak));
      int main(void) { char c; return gettid() || (getentropy && getentropy(&c, 1)); }`;
    expect((await program(HOST, source)).last.test).toBe("passed");
  });

  test("has its resolver and its small libraries", async () => {
    const source = `#define _GNU_SOURCE
      #include <netdb.h>
      #include <resolv.h>
      #include <thread_db.h>
      void *volatile used[] = { res_nsend, res_nmkquery, dn_expand, res_hnok, getaddrinfo_a, td_init };
      /* libthread_db imports these from its debugger. */
      ${["pdread", "pdwrite", "pglobal_lookup", "lgetregs", "lsetregs", "lgetfpregs", "lsetfpregs", "getpid"].map((name) => `void ps_${name}(void) {}`).join(" ")}
      int main(void) { unsigned char b[512]; return res_mkquery(0, "a.example", 1, 1, 0, 0, 0, b, sizeof b) <= 0; }`;
    expect((await program(HOST, source, "-lresolv -lanl -lBrokenLocale -lthread_db -lg -rdynamic")).last.test).toBe(
      "passed",
    );
  });
});

test("musl has crypt", async () => {
  const source = `#include <crypt.h>\n#include <string.h>
    int main(void) { struct crypt_data data = { 0 }; return strcmp(crypt_r("a", "bc", &data), crypt("a", "bc")) != 0; }`;
  expect((await program(MUSL, source, "-lcrypt")).last.test).toBe("passed");
});

test("musl has nothing that only Debian's build of it has", async () => {
  const script = `for name in renameat fts_open renameat2; do for flag in -pie -static; do
    echo "void $name(void); int main(void) { $name(); }" | cc -w $flag -x c - 2>/dev/null && echo $name; done; done
    echo '#include <stdio.h>' | cc -D_GNU_SOURCE -E -dD - | grep -ci 'renameat\\|rename_'`;
  expect(await inShell(MUSL, folderWith(), script)).toBe("renameat\nrenameat\n1\n");
});

test.each([
  ["glibc", HOST],
  ["musl", MUSL],
  ["macos", MAC],
  ["freebsd", FREEBSD],
])("what a hint calls absent from the sysroot of %s is absent", async (system, triplet) => {
  const names = gaps[system].flatMap(({ names }) => names);
  const probes = names.map((name) =>
    name.startsWith("-l") ? "" : `#if __has_include(<${name}>)\n"${name}"\n#endif\n`,
  );
  const libraries = names.filter((name) => name.startsWith("-l"));
  const script = `cc -E -P a.c; cc a.c -Wl,--error-limit=0 ${libraries.join(" ")} 2>&1 | grep -cE 'find library|not found for'`;
  const found = await inShell(triplet, folderWith({ "a.c": probes.join("") }), script);
  expect(found.trim()).toBe(String(libraries.length));
});

describe("macOS", () => {
  test("has the libraries and plain headers that portable code asks for", async () => {
    const headers = ["iconv", "util", "libc", "localcharset", "sys/xattr", "sys/ptrace", "objc/runtime"];
    const source = `${[...headers, "CommonCrypto/CommonCrypto"].map((name) => `#include <${name}.h>\n`).join("")}
      void *volatile used[] = { iconv_open, openpty, listxattr, ptrace, locale_charset, objc_getClass, CCCrypt };
      int main(void) { return !used[0]; }`;
    await program(MAC, source, "-liconv -lcharset -lobjc -lproc");
  });

  test.each([MAC, "x86_64-apple-darwin"])("has all that clang calls in libobjc for %s", async (triplet) => {
    const source = `#include <objc/NSObject.h>
      struct Wide { long v[5]; };
      @interface Thing : NSObject
      @property (weak) id weak; @property (copy) id copied; @property struct Wide wide; @property (strong) id strong;
      @end
      @implementation Thing
      @end
      int main(void) {
        @autoreleasepool {
          @try { Thing *thing = [[Thing alloc] init]; __weak id a = thing, b = a; @synchronized (b) { [thing strong]; } }
          @catch (Thing *thing) { @throw; }
          @catch (id other) { return 1; }
        }
      }`;
    const script = "mkdir $bindir; cc -ObjC -fobjc-arc -c a.c; cc a.o -lobjc -o $bindir/a";
    await program(triplet, source, "", { script });
  });

  test("has the old BSD headers, and the numbers of its system calls", async () => {
    const headers = ["readpassphrase", "sys/timeb", "sys/user", "sys/malloc", "sys/dir", "sys/syscall"];
    const source = `${headers.map((name) => `#include <${name}.h>\n`).join("")}
      _Static_assert(SYS_write == 4 && SYS_getpid == 20 && SYS_thread_selfid == 372 && SYS_getentropy == 500, "");
      void *volatile used[] = { readpassphrase, ftime };
      struct kinfo_proc process; struct direct entry;
      int main(void) { return !used[0]; }`;
    await program(MAC, source);
  });

  test("lets a newer function be called behind __builtin_available, and only there", async () => {
    const guarded = `#include <string.h>
      int main(int count, char **words) { if (__builtin_available(macOS 15.4, *)) return !strchrnul(*words, 1); }`;
    for (const triplet of [MAC, "x86_64-apple-darwin"]) await program(triplet, guarded);
    const source = "void quick_exit(int); int main(void) { quick_exit(0); }";
    const { last } = await build(recipeFolder({ script: "cc a.c" }, { "a.c": source }), MAC);
    expect(last.error.message).toMatch(/quick_exit came with macOS 15\.0\. Set `macos: "15\.0"`/);
    const { out } = await program(MAC, source, "", { macos: "15" });
    expect(manifestIn(out).builds[MAC].toolchain.floor).toBe("15.0");
  });

  test("has __builtin_cpu_supports", async () => {
    await program("x86_64-apple-darwin", 'int main(void) { return !__builtin_cpu_supports("avx2"); }');
  });
});

test("FreeBSD has its base libraries, and no header of a later release's features", async () => {
  const source = `#include <gelf.h>\n#include <kvm.h>\n#include <libutil.h>\n#include <unistd.h>
    #if __has_include(<sys/inotify.h>)\n#error It came with FreeBSD 15.\n#endif
    void *volatile used[] = { crypt, elf_version, elf64_getehdr, gelf_getehdr, kvm_getprocs, openpty };
    int main(void) { return !used[0]; }`;
  await program(FREEBSD, source, "-lcrypt -lelf -lkvm -lutil");
});

test("Windows's headers and libraries are found in any letter case, also by make", async () => {
  const cwd = folderWith({
    "a.c": `${["WinSock2", "WINDOWS", "ShlWapi", "gl/GL"].map((name) => `#include <${name}.h>\n`).join("")}
      int main(void) { return htons(1) + PathIsRelativeA("a"); }`,
    "a.rc": '#include <WinRes.h>\nSTRINGTABLE { IDOK, "a" }\n',
  });
  const script = `cc -M a.c >rules; cc -c a.c; make -q -f rules a.o; cc a.o -lWs2_32 -lSHLWAPI -o a.exe; windres a.rc r.o
    objdump -p a.exe | grep -ciE 'DLL Name: (ws2_32|shlwapi)'; ! cc a.o -lAbsent 2>/dev/null`;
  expect(await inShell(WINDOWS, cwd, script)).toBe("2\n");
});

test("a DLL that every Windows 10 has passes the audit, and another does not", async () => {
  const uses = (name) => `void ${name}(void); void *volatile used = ${name}; int main(void) { return !used; }`;
  const result = async (name, library) => {
    const script = `mkdir $bindir; cc a.c -l${library} -o $bindir/a.exe`;
    return (await build(recipeFolder({ script }, { "a.c": uses(name) }), WINDOWS)).last;
  };
  expect((await result("GetIScsiVersionInformation", "iscsidsc")).findings).toEqual([]);
  expect((await result("D3DXMatrixInverse", "d3dx9_43")).status).toBe("failed");
});
