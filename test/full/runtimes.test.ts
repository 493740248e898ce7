import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  borrowingStore,
  build,
  built,
  filesIn,
  HOST,
  inShell,
  recipe,
  recipeFolder,
  unpacked,
} from "../support/builds.ts";
import { folderWith, run, sh } from "../support/cli.ts";

const ARM = "aarch64-linux-gnu";
const MAC = "aarch64-apple-darwin";
const CXX = { compilers: ["c", "c++"] };
const CMAKE = "cmake -B out --toolchain $CMAKE_TARGET_TOOLCHAIN; make -C out install";
const hasGxx = (await run(["sh", "-c", "command -v g++"])).status === 0;

/** Builds a program in each way, and runs them all. */
async function passes(triplet, file, source, ways, fields = {}) {
  const driver = file.endsWith(".c") ? "cc" : "c++";
  const script = ways.map((flags, index) => `${driver} ${file} ${flags} -o $bindir/a${index}`).join("\n");
  const test = ways.map((_, index) => `run_target a${index}`).join("\n");
  const folder = recipeFolder({ ...CXX, script: `mkdir $bindir\n${script}`, test, ...fields }, { [file]: source });
  const { last } = await built(folder, triplet);
  expect([last.test, last.findings.filter(({ severity }) => severity !== "fixed")]).toEqual(["passed", []]);
  return filesIn(last.tarball);
}

describe.each([HOST, ARM])("on %s, a thread that ends or is cancelled", (triplet) => {
  const main = `int main(void) {
      pthread_t a, b;
      pthread_create(&a, 0, body, &a); pthread_create(&b, 0, body, 0);
      pthread_cancel(b); pthread_join(a, 0); pthread_join(b, 0);
      return ran != 2;
    }`;
  const start = `#include <pthread.h>\n#include <unistd.h>
    int ran; void mark(void *p) { __sync_fetch_and_add(&ran, 1); }
    void end(void *exits) { if (exits) pthread_exit(0); for (;;) pause(); }`;

  test("runs C's cleanups", async () => {
    const body = "void *body(void *p) { pthread_cleanup_push(mark, 0); end(p); pthread_cleanup_pop(0); return 0; }";
    await passes(triplet, "a.c", start + body + main, [
      "-fexceptions -pthread",
      "-fexceptions -pthread -static-libgcc",
    ]);
  });

  test("runs C++'s destructors", async () => {
    const body = "struct G { ~G() { mark(0); } }; void *body(void *p) { G g; end(p); return 0; }";
    await passes(triplet, "a.cpp", start + body + main, ["-pthread", "-pthread -static-libstdc++"]);
  });
});

test.each([HOST, "i686-linux-gnu"])("atomics of any size are whole under contention on %s", async (triplet) => {
  const source = `#include <pthread.h>\n#include <stdatomic.h>
    struct wide { long v[5]; }; struct pair { long long a, b; };
    _Atomic struct wide wide; _Atomic struct pair pair;
    void *count(void *torn) {
      for (int i = 0; i < 20000; i++) {
        struct wide w = wide, x; struct pair p = pair;
        do { x = w; x.v[0]++; x.v[4]++; } while (!atomic_compare_exchange_weak(&wide, &w, x));
        while (!atomic_compare_exchange_weak(&pair, &p, ((struct pair){ p.a + 1, p.b + 1 }))) continue;
        if (w.v[0] != w.v[4] || p.a != p.b) torn = &wide;
      }
      return torn;
    }
    int main(void) {
      pthread_t other; void *torn;
      pthread_create(&other, 0, count, 0);
      if (count(0) || pthread_join(other, &torn) || torn) return 1;
      struct wide w = atomic_exchange(&wide, (struct wide){{7}}), x = wide; struct pair p = pair;
      return w.v[4] != 40000 || p.b != 40000 || x.v[0] != 7;
    }`;
  const files = await passes(triplet, "a.c", source, ["-w -pthread -latomic", "-w -pthread"], { compilers: ["c"] });
  expect(files).toContain("lib/libcrossbake-atomics.so.1");
});

test.each([HOST, "armv6l-linux-musleabihf"])("the macros of <stdatomic.h> are functions too on %s", async (triplet) => {
  const source = `#include <stdatomic.h>
    atomic_flag flag = ATOMIC_FLAG_INIT;
    int main(void) {
      if ((atomic_flag_test_and_set)(&flag) || !(atomic_flag_test_and_set_explicit)(&flag, memory_order_acquire)) return 1;
      (atomic_thread_fence)(memory_order_seq_cst);
      (atomic_flag_clear)(&flag);
      return atomic_flag_test_and_set(&flag);
    }`;
  const files = await passes(triplet, "a.c", source, ["-latomic", ""], { compilers: ["c"] });
  expect(files.filter((file) => file.startsWith("lib/"))).toEqual([]);
});

test("CMake finds OpenMP, whose runtime ships and starts threads", async () => {
  const files = {
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)\nproject(p C)\nfind_package(OpenMP REQUIRED)
      add_executable(it a.c)\ntarget_link_libraries(it OpenMP::OpenMP_C)\ninstall(TARGETS it)`,
    "a.c": `#include <omp.h>
      int main(void) { int sum = 0;
      #pragma omp parallel num_threads(3) reduction(+:sum)
      sum += 1 << omp_get_thread_num();
      return sum != 7; }`,
  };
  const { last } = await built(recipeFolder({ script: CMAKE, test: "run_target it" }, files));
  expect([last.test, await filesIn(last.tarball)]).toEqual([
    "passed",
    ["bin/it", "lib/libcrossbake-omp.so.5", "share/licenses/Demo/LICENSE", "share/licenses/crossbake-omp/LICENSE.TXT"],
  ]);
});

describe("C++", () => {
  const files = {
    "p.h": "#include <string>\nstruct Person { std::string name; int age; };\nint age_of(const Person &);\n",
    "p.cpp": `#include "p.h"\n#include <stdexcept>
      int age_of(const Person &p) { if (p.age < 0) throw std::range_error(p.name); return p.age; }`,
  };
  const user = `#include <p.h>\n#include <cstdio>\n#include <stdexcept>
    int main() {
      std::printf("%d", age_of({"a name too long to be stored inline", 41}));
      try { age_of({" thrown", -1}); } catch (const std::exception &error) { std::printf("%s", error.what()); }
    }`;
  const script = `mkdir $libdir $includedir; cp p.h $includedir; c++ -shared p.cpp -o $libdir/libp.$dlext
    nm $libdir/libp.$dlext >$prefix/names`;

  test.each(["98", "11", "17", "20"])("takes every standard header in C++%s, with -Werror and ccache", async (year) => {
    const cwd = folderWith({
      "a.cpp": "#include <bits/stdc++.h>\n#include <math.h>\nbool f(double x) { return std::isinf(x); }",
      "b.c": "int b;",
    });
    const compile = `export CROSSBAKE_CCACHE=true; c++ -std=c++${year} -Wall -Werror -c a.cpp 2>&1; cc -Werror -c b.c 2>&1; ls *.o`;
    expect(await inShell(HOST, cwd, compile, [])).toBe("a.o\nb.o\n");
  });

  test.skipIf(!hasGxx)("gives a user of g++ its strings and exceptions", async () => {
    const tree = await unpacked((await built(recipeFolder({ ...CXX, script }, files))).last.tarball);
    writeFileSync(join(tree, "m.cpp"), user);
    expect(await sh(tree, "g++ m.cpp -Iinclude -Llib -lp -Wl,-rpath,$PWD/lib && ./a.out")).toBe("41 thrown");
  });

  test.each([MAC, "x86_64-unknown-freebsd"])("has the names of the system's libc++ on %s", async (triplet) => {
    const tree = await unpacked((await built(recipeFolder({ ...CXX, script }, files), triplet)).last.tarball);
    expect(readFileSync(join(tree, "names"), "utf8")).toMatch(/range_errorC.*RKNSt3__112basic_string/);
  });

  test("follows a dependency that has cxxLibrary, and refuses to mix", async () => {
    const sources = [{ type: "directory", path: "src" }];
    const app = (names) => ({
      ...CXX,
      sources,
      dependencies: names.map((name) => ({ type: "link", name })),
      script: "mkdir $bindir; c++ m.cpp -lp -o $bindir/m",
      test: '[ "$(run_target m)" = "41 thrown" ]',
    });
    const other = "mkdir $libdir; c++ -shared p.cpp -o $libdir/libq.so";
    const recipes = {
      Own: { ...CXX, sources, script, cxxLibrary: "libc++" },
      Usual: { ...CXX, sources, script: other },
      Follows: app(["Own"]),
      Mixes: app(["Own", "Usual"]),
    };
    const folder = folderWith(
      Object.fromEntries(
        Object.entries(recipes).flatMap(([name, fields]) => [
          [`${name}/build_tarballs.json`, recipe({ name, ...fields })],
          ...Object.entries({ ...files, "m.cpp": user }).map(([file, text]) => [`${name}/src/${file}`, text]),
        ]),
      ),
    );
    const { last } = await built(join(folder, "Follows"));
    expect(last.test).toBe("passed");
    expect(await filesIn(last.tarball)).toContain("lib/libcrossbake-c++.so.21");
    expect((await build(join(folder, "Mixes"))).last.error).toMatchObject({
      code: "mixed-cxx-libraries",
      message: expect.stringMatching(/^Own has .* Usual has/),
    });
  });

  test("ships a dependency's own build of the runtime, so that both fit into one prefix", async () => {
    const sources = [{ type: "directory", path: "src" }];
    const name = "libcrossbake-stdc++.14.so.6";
    // A C package ships a runtime as it finds it.
    const older = `mkdir $libdir; cp from/${name} $libdir/; echo another build >>$libdir/${name}`;
    const first = await unpacked((await built(recipeFolder({ ...CXX, script }, files))).last.tarball);
    const folder = folderWith({
      "Old/build_tarballs.json": recipe({ name: "Old", sources, script: older }),
      [`Old/src/from/${name}`]: readFileSync(join(first, "lib", name)),
      "New/build_tarballs.json": recipe({
        ...{ ...CXX, name: "New", sources, dependencies: [{ type: "link", name: "Old" }] },
        script: "c++ -shared p.cpp -o $libdir/libp.so",
      }),
      ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`New/src/${file}`, text])),
    });
    const tree = await unpacked((await built(join(folder, "New"))).last.tarball);
    expect(readFileSync(join(tree, "lib", name), "latin1")).toMatch(/another build\n$/);
  });

  test("is made only for a script that uses it, which gets the same bytes either way", async () => {
    const usual = await built(recipeFolder({ ...CXX, script: script.replace("c++", "c++ -g") }, files));
    const { home, env } = await borrowingStore((_, key) => !key.startsWith("c++-"));
    const isMade = () => readdirSync(join(home, "entries/shard-tree")).some((key) => key.startsWith("c++-"));
    const plain = {
      "CMakeLists.txt": "cmake_minimum_required(VERSION 3.20)\nproject(p)\nadd_executable(it a.c)\ninstall(TARGETS it)",
      "a.c": "int main(void) { return 0; }",
    };
    await built(recipeFolder({ ...CXX, script: CMAKE }, plain), HOST, { env });
    expect(isMade()).toBe(false);
    const { last } = await built(recipeFolder({ ...CXX, script: script.replace("c++", "c++ -g") }, files), HOST, {
      env,
    });
    expect([isMade(), last.sha256]).toEqual([true, usual.last.sha256]);
  });

  test("ends the build if it cannot be made, even inside a probe", async () => {
    const lock = JSON.parse(readFileSync(new URL("../../shards/lock.json", import.meta.url), "utf8"));
    const inputs = lock.groups[`c++-${HOST}`].map(({ sha256 }) => sha256);
    const { env } = await borrowingStore((_, key) => !key.startsWith("c++-") && !inputs.includes(key));
    const folder = recipeFolder({ ...CXX, script: "c++ -c p.cpp 2>/dev/null || true" }, files);
    expect((await build(folder, HOST, { env, words: ["--offline"] })).last.error.code).toBe("offline");
  });
});
