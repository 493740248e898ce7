// `npx tsx test/upstreams.ts [PROJECT...]` runs real projects' own tests, built by our compilers and by Debian's GCC with
// Debian's libraries, and prints how many passed. It fails where one does not, or the two counts differ.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";

interface Project {
  sha256: string;
  /** Builds with `cmake_build`, $CC or $CXX, and runs with ctest or $RUN. */
  script: string;
  /** Each match in the output counts as its first group, or else as one. */
  passes: RegExp;
}

/** By Debian's name for the source. */
const PROJECTS: Record<string, Project> = {
  cjson: {
    sha256: "3aa806844a03442c00769b83e99970be70fbef03735ff898f4811dd03b9f5ee5",
    script: `cmake_build -DENABLE_CJSON_UTILS=ON; cd out/tests
      for program in $(find . -maxdepth 1 -type f -executable ! -name '*.so*'); do $RUN $program; done`,
    passes: /:PASS$/gm,
  },
  xxhash: {
    sha256: "aae608dfe8213dfd05d909a57718ef82f30722c392344583d3f39050c7f29a80",
    script: "$CC -O2 tests/sanity_test.c -o sanity; $RUN ./sanity",
    passes: /passes (\d+) tests/g,
  },
  "libatomic-ops": {
    sha256: "ad8428a40e01d41bc4ddad3166afa1fc175c9e58d8ef7ddbd7ef3298e32ac37b",
    script: "cmake_build -Dbuild_tests=ON; ctest --test-dir out",
    passes: / Passed /g,
  },
  tinyxml2: {
    sha256: "1346241d0891464c44ce6838527bdc616f96da308d128d6e9a6ec6987db2ac8a",
    script: "mkdir -p resources/out; cmake_build -DBUILD_SHARED_LIBS=ON; ctest --test-dir out -V",
    passes: /Pass (\d+), Fail 0/g,
  },
  readerwriterqueue: {
    sha256: "fc68f55bbd49a8b646462695e1777fb8f2c0b4f342d5e6574135211312ba56c1",
    script: `$CXX -std=c++11 -O2 -pthread tests/unittests/unittests.cpp tests/common/simplethread.cpp -o unittests
      $RUN ./unittests --disable-prompt`,
    passes: /^ +passed$/gm,
  },
  muparser: {
    sha256: "b9aca98eabeb34458d272ff8f2dd3df7fbd61b4b612c49eb6dcc9468109aac88",
    script: "cmake_build -DENABLE_OPENMP=ON -DENABLE_SAMPLES=OFF; OMP_NUM_THREADS=3 ctest --test-dir out -V",
    passes: /Test passed \((\d+) expressions/g,
  },
};

const COMPILERS = {
  Crossbake: "RUN=run_target; options=(--toolchain $CMAKE_TARGET_TOOLCHAIN)",
  "Debian's GCC": `unset $(compgen -e | grep -E '^(CMAKE_|PKG_CONFIG|LD_|(AR|AS|LD|NM|RANLIB|.*FLAGS)$)')
    export PATH=/usr/bin CC=/usr/bin/$target-gcc CXX=/usr/bin/$target-g++; RUN=env; options=()
    if [ $target != x86_64-linux-gnu ]; then
      RUN="/opt/qemu/qemu-\${target%%-*} -L /usr/$target -E LD_LIBRARY_PATH=/usr/$target/lib"
      options=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=\${target%%-*} "-DCMAKE_CROSSCOMPILING_EMULATOR=\${RUN// /;}")
    fi`,
};
/** With the package of Debian's compiler. The root has the first. */
const PLATFORMS = { "x86_64-linux-gnu": [], "aarch64-linux-gnu": ["g++-aarch64-linux-gnu"] };

/** Builds a recipe whose tarball holds only what the project's build and tests printed. */
function passesOf(name: string, compiler: string, triplet: string, hostTools: string[]): number | string {
  const { sha256, script, passes } = PROJECTS[name];
  const folder = mkdtempSync(join(tmpdir(), "crossbake-upstreams-"));
  const recipe = {
    ...{ name: "Upstream", version: "1.0.0", emulate: true, hostTools },
    sources: [{ type: "archive", url: `apt:${name}`, sha256 }],
    script: `cd */; ${compiler}
      cmake_build() { cmake -B out -G Ninja -DCMAKE_BUILD_TYPE=Release "\${options[@]}" "$@"; cmake --build out; }
      (${script}) 2>&1 | tee $prefix/output; [ \${PIPESTATUS[0]} = 0 ]`,
  };
  writeFileSync(join(folder, "build_tarballs.json"), JSON.stringify(recipe));
  const words = [shippedPath("bin/crossbake.js"), "build", folder, triplet, "--json", "--skip-audit", "--out", folder];
  const { builds, error } = JSON.parse(
    spawnSync(process.execPath, words, { stdio: ["ignore", "pipe", "inherit"] }).stdout,
  );
  const output = error ? "" : spawnSync("tar", ["-xOf", builds[0].tarball, "output"], { encoding: "utf8" }).stdout;
  rmSync(folder, { recursive: true });
  return [...output.matchAll(passes)].reduce((sum, [, count = 1]) => sum + Number(count), 0) || "FAILED";
}

const row = (texts) => console.log(`| ${texts.join(" | ")} |`);
row(["Project", "Platform", ...Object.keys(COMPILERS)]);
row(["---", "---", "---", "---"]);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROJECTS)) {
  for (const [triplet, packages] of Object.entries(PLATFORMS)) {
    const ours = passesOf(name, COMPILERS.Crossbake, triplet, []);
    const debians = passesOf(name, COMPILERS["Debian's GCC"], triplet, packages);
    row([name, triplet, ours, debians]);
    if (ours !== debians || ours === "FAILED") process.exitCode = 1;
  }
}
