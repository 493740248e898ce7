import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { supportedPlatforms, triplet } from "@crossbake/platform";
import { beforeAll, describe, expect, test } from "vitest";
import {
  build,
  built,
  filesIn,
  fixture,
  HOST,
  inShell,
  manifestIn,
  recipeFolder,
  unpacked,
} from "../support/builds.ts";
import { crossbake, folderWith, run } from "../support/cli.ts";

/** What llvm-readobj calls each platform's files, and the oldest system that they must load on. */
const EXPECTED = {
  "i686-linux-gnu": ["elf32-i386", 17],
  "x86_64-linux-gnu": ["elf64-x86-64", 17],
  "aarch64-linux-gnu": ["elf64-littleaarch64", 17],
  "armv6l-linux-gnueabihf": ["elf32-littlearm", 17],
  "armv7l-linux-gnueabihf": ["elf32-littlearm", 17],
  "powerpc64le-linux-gnu": ["elf64-powerpcle", 17],
  "riscv64-linux-gnu": ["elf64-littleriscv", 27],
  "i686-linux-musl": ["elf32-i386", "ld-musl-i386"],
  "x86_64-linux-musl": ["elf64-x86-64", "ld-musl-x86_64"],
  "aarch64-linux-musl": ["elf64-littleaarch64", "ld-musl-aarch64"],
  "armv6l-linux-musleabihf": ["elf32-littlearm", "ld-musl-armhf"],
  "armv7l-linux-musleabihf": ["elf32-littlearm", "ld-musl-armhf"],
  "x86_64-apple-darwin": ["Mach-O 64-bit x86-64", "Version: 10.13"],
  "aarch64-apple-darwin": ["Mach-O arm64", "Version: 11.0"],
  "x86_64-unknown-freebsd": ["elf64-x86-64", "OS/ABI: FreeBSD"],
  "aarch64-unknown-freebsd": ["elf64-littleaarch64", "OS/ABI: FreeBSD"],
  "i686-w64-mingw32": ["COFF-i386", "msvcrt.dll"],
  "x86_64-w64-mingw32": ["COFF-x86-64", "msvcrt.dll"],
};
const CANNOT_RUN = /darwin|freebsd/;
const READ = "/opt/clang/bin/llvm-readobj --file-headers --needed-libs --version-info --macho-version-min";

describe("a C library and program", () => {
  let all;
  beforeAll(async () => {
    all = await built(fixture("greeter"), "*", { words: ["--force"] });
  });

  test("build for every platform that the command lists, with no warning", async () => {
    const listed = (await crossbake(["platforms", "--json"])).json.platforms.map(({ triplet }) => triplet);
    expect(listed).toEqual(supportedPlatforms().map(triplet));
    expect(all.builds.map(({ triplet }) => triplet)).toEqual(Object.keys(EXPECTED));
    expect(all.builds.flatMap(({ findings }) => findings).filter(({ severity }) => severity !== "fixed")).toEqual([]);
  });

  test("pass their test where programs can run, and say why not elsewhere", () => {
    for (const { triplet, test, testReason } of all.builds) {
      expect([triplet, test, testReason !== undefined]).toEqual(
        CANNOT_RUN.test(triplet) ? [triplet, "skipped", true] : [triplet, "passed", false],
      );
    }
  });

  test("have the right format, processor and floor", async () => {
    const cwd = folderWith();
    for (const { triplet, tarball } of all.builds) {
      mkdirSync(join(cwd, triplet));
      await run(["tar", "-xzf", tarball, "-C", join(cwd, triplet)]);
    }
    const files = all.builds.map(({ triplet, products: { greet, libgreet } }) =>
      [greet, libgreet, libgreet.replace("greet", "count")].map((path) => `${triplet}/${path}`).join(" "),
    );
    const output = await inShell(
      HOST,
      cwd,
      files.map((list) => `${READ} ${list}; file ${list}; echo =====`).join("\n"),
    );
    for (const [index, [name, [format, floor]]] of Object.entries(EXPECTED).entries()) {
      const report = output.split("=====")[index];
      expect(report.match(/(?<=^Format: ).*/gm), name).toEqual([format, format, format]);
      if (typeof floor === "string") expect(report, name).toContain(floor);
      else expect(Math.max(...report.match(/(?<=GLIBC_2\.)\d+/g).map(Number)), name).toBeLessThanOrEqual(floor);
    }
    expect(await inShell(HOST, cwd, "file -b *musl*/bin/greet-static | grep -c 'statically linked'")).toBe("5\n");
    expect(await inShell(HOST, cwd, "/usr/bin/readelf -A armv6l*/lib/libcount.so | grep -c 'Tag_CPU_arch: v6'")).toBe(
      "2\n",
    );
  });

  test("run from another folder, with no LD_LIBRARY_PATH", async () => {
    const folder = await unpacked(all.builds.find(({ triplet }) => triplet === HOST).tarball);
    const { stdout } = await run(["env", "-i", join(folder, "bin/greet"), "world"]);
    expect(stdout).toBe("hello, world: 5 5.0 200000000000\n");
  });

  test("build again to the same bytes, with -g, from another folder and time zone", async () => {
    const copy = folderWith();
    await run(["cp", "-r", `${fixture("greeter")}/.`, copy]);
    const again = await built(copy, "*", {
      words: ["--force", "--skip-test"],
      env: { TZ: "Pacific/Fiji", CROSSBAKE_NPROC: "1" },
    });
    const hashes = ({ builds }) => builds.map(({ triplet, status, sha256 }) => [triplet, status, sha256]);
    expect(hashes(again)).toEqual(hashes(all));
  });
});

test("C++20 works on each OS, with one shipped runtime or a static one", async () => {
  const runtimes = {
    [HOST]: "lib/libcrossbake-stdc++.14.so.6",
    "aarch64-apple-darwin": "lib/libcrossbake-cxx.1.dylib",
    "x86_64-unknown-freebsd": "lib/libcrossbake-cxx.so.1",
    "x86_64-w64-mingw32": "bin/cb-stdc++-6.dll",
  };
  const { builds, out } = await built(fixture("throwing"), Object.keys(runtimes).join(), { words: ["--force"] });
  expect(builds.map(({ test }) => test)).toEqual(["passed", "skipped", "skipped", "passed"]);
  for (const { triplet, tarball, products } of builds) {
    const files = await filesIn(tarball);
    expect(files).toContain(runtimes[triplet]);
    expect(files.some((file) => file.startsWith("share/licenses/crossbake-"))).toBe(true);
    expect(manifestIn(out, "Throwing.v1.0.0.json").builds[triplet].runtimes).toContain(runtimes[triplet]);
    const needs = (file) => `/opt/clang/bin/llvm-readobj --needed-libs ${file}; echo =====`;
    const [shared, alone] = (
      await inShell(HOST, await unpacked(tarball), `${needs(products.shared)};${needs(products.static)}`)
    ).split("=====");
    expect(shared).toContain(runtimes[triplet].slice(4));
    expect(alone).not.toMatch(/c\+\+|cxx|gcc_s|pthread-1/);
  }
});

test("a march tag changes the code, and an untagged build keeps to the baseline", async () => {
  const source = "void add(int *restrict a, int *b) { for (int i = 0; i < 1024; i++) a[i] += b[i]; }";
  const script = "mkdir $libdir; cc -O2 -shared add.c -o $libdir/libadd.so; objdump -d $libdir/libadd.so >$prefix/code";
  const { builds } = await built(
    recipeFolder({ script }, { "add.c": source }),
    `${HOST},${HOST}-march+avx2,${HOST}-march+avx512`,
  );
  const codes = await Promise.all(
    builds.map(async ({ tarball }) => readFileSync(join(await unpacked(tarball), "code"), "utf8")),
  );
  expect(codes.map((code) => /vpaddd.*%[yz]mm/.test(code))).toEqual([false, true, true]);
});

test("a recipe's glibc raises the floor", async () => {
  const files = { "a.c": "#include <sys/random.h>\nint main(void) { char c; return getrandom(&c, 1, 0) != 1; }" };
  const script = "mkdir $bindir; cc a.c -o $bindir/a";
  expect((await build(recipeFolder({ script }, files))).last.error).toMatchObject({
    code: "script-failed",
    hint: expect.stringContaining('glibc: "2.25"'),
  });
  const { out, last } = await built(recipeFolder({ script, glibc: "2.28", test: "run_target a" }, files));
  expect([last.test, manifestIn(out).builds[HOST].toolchain.floor]).toEqual(["passed", "2.28"]);
  const { shards } = (await crossbake(["shards", "list", HOST, "--json"])).json;
  expect(shards).toContainEqual(expect.objectContaining({ name: `sysroot-${HOST}-2.28`, state: "stored" }));
  expect((await build(recipeFolder({ glibc: "2.12" }))).status).toBe(2);
});

test("a program that copies environ still sees libc's", async () => {
  const cwd = folderWith({ "a.c": "extern char **environ; int main(void) { return !environ || !*environ; }" });
  expect(await inShell(HOST, cwd, "cc -fno-pic -no-pie a.c && ./a.out && readelf -r a.out")).toContain("R_X86_64_COPY");
});

test("a configure probe does not find a function that the oldest macOS lacks", async () => {
  const cwd = folderWith({ "probe.c": "char NAME(); int main(void) { return NAME(); }" });
  const script = "for name in openat strchrnul; do cc -DNAME=$name probe.c 2>/dev/null && echo $name; done; true";
  expect(await inShell("aarch64-apple-darwin", cwd, script)).toBe("openat\n");
});

test("an any build has one tarball, and may hold no machine code", async () => {
  const products = [{ type: "file", names: ["share/data"], variable: "data" }];
  const { last } = await built(
    recipeFolder({ platforms: ["any"], products, script: "install -D /etc/hosts $prefix/share/data" }),
    "any",
  );
  expect([last.tarball, last.products]).toEqual([
    expect.stringMatching(/Demo\.v1\.0\.0\.any\.tar\.gz$/),
    { data: "share/data" },
  ]);
  const failed = await build(
    recipeFolder({ platforms: ["any"], script: "install -D /usr/bin/true $bindir/true" }),
    "any",
  );
  expect(failed.last.findings).toContainEqual(expect.objectContaining({ check: "architecture", severity: "error" }));
});

describe("frameworks", () => {
  const MAC = "aarch64-apple-darwin";
  const products = [{ type: "framework", names: ["Mine"], variable: "mine" }];
  const files = { "mine.c": "#include <Toy/Toy.h>\nint mine(void) { return toy(); }" };
  const script = `folder=$libdir/Mine.framework/Versions; mkdir -p $folder/A; ln -s A $folder/Current
    cc -shared mine.c -framework Toy -o $folder/A/Mine`;

  test("are refused with the remedy, without an SDK", async () => {
    expect((await build(recipeFolder({ script }, files), MAC)).last.error.message).toContain(
      "Frameworks need Apple's SDK",
    );
    expect((await build(recipeFolder({ products }), MAC)).last.error).toMatchObject({ code: "sdk-needed" });
  });

  test("work with an SDK, once its licence is accepted", async () => {
    // Apple's own cannot be had here, so this one has the open headers and one framework of the test's.
    const toy = "System/Library/Frameworks/Toy.framework";
    const stub = `--- !tapi-tbd\ntbd-version: 4\ntargets: [ arm64-macos ]\ninstall-name: /System/Library/Frameworks/Security.framework/Security\nexports:\n  - targets: [ arm64-macos ]\n    symbols: [ _toy ]\n...\n`;
    const sdk = folderWith({ [`${toy}/Headers/Toy.h`]: "int toy(void);", [`${toy}/Toy.tbd`]: stub });
    await inShell(MAC, sdk, "mkdir usr; cp -a $SDKROOT/usr/{include,lib} usr/");
    symlinkSync("nowhere", join(sdk, "dangling"));
    const folder = recipeFolder({ script, products }, files);
    const env = { CROSSBAKE_MACOS_SDK: sdk };
    expect((await build(folder, MAC, { env })).last.error.code).toBe("sdk-license");
    const { last } = await built(folder, MAC, { env: { ...env, CROSSBAKE_ACCEPT_MACOS_SDK_LICENSE: "true" } });
    expect(last.products).toEqual({ mine: "lib/Mine.framework/Versions/A/Mine" });
  });
});
