import { describe, expect, test } from "vitest";
import { build, built, HOST, inShell, recipeFolder } from "../support/builds.ts";
import { folderWith } from "../support/cli.ts";

const files = { "a.c": "int a;", "main.c": "int main(void) { return 0; }" };

test.each([
  [
    "aarch64-linux-gnu",
    ["-mcpu=neoverse-n1", "-mcpu=native", "-mcpu=cortex-a53+lse", "-Xclang -target-cpu -Xclang neoverse-n1", "@outer"],
    ["-mcpu=generic", "-mcpu=cortex-a53", "-mtune=neoverse-n1", "-moutline-atomics"],
  ],
  ["aarch64-linux-gnu-march+armv8_1", ["-mcpu=neoverse-v1"], ["-mcpu=thunderx2t99"]],
  [HOST, ["-Xclang -target-cpu -Xclang haswell", "-Wp,-march=haswell", "@outer"], ["-mavx2", "-mtune=haswell"]],
  ["armv7l-linux-gnueabihf", ["-mcpu=cortex-a15"], ["-mcpu=cortex-a8", "-mfpu=neon"]],
  ["powerpc64le-linux-gnu", ["-mcpu=power9"], ["-mcpu=power8", "-maltivec"]],
  ["aarch64-apple-darwin", ["-mcpu=apple-m2", "-arch arm64e"], ["-arch arm64", "-mcpu=apple-m1"]],
])("the processor lock of %s refuses %j, and lets %j pass", async (triplet, refused, passed) => {
  const cwd = folderWith({ ...files, outer: "-O2 @inner", inner: '"-march=native"' });
  const tries = [...refused, ...passed].map(
    (flags) => `if cc ${flags} -c a.c 2>log; then echo passed; else grep -o lockMicroarchitecture log; fi`,
  );
  expect((await inShell(triplet, cwd, tries.join("\n"))).trim().split("\n")).toEqual([
    ...refused.map(() => "lockMicroarchitecture"),
    ...passed.map(() => "passed"),
  ]);
});

test("a static program is refused in our words where there is no static C library", async () => {
  const script = "cc -static -c a.c; cc -static-pie main.c 2>&1 || true";
  expect(await inShell(HOST, folderWith(files), script)).toMatch(/^crossbake: -static-pie needs.*build a musl/s);
  expect(await inShell("x86_64-linux-musl", folderWith(files), `${script}; ./a.out`)).toBe("");
});

describe("a link for which the toolchain lacks files", () => {
  const firstLines = async (triplet, commands) => {
    const cwd = folderWith({ ...files, "broken.c": "void absent(void); int main(void) { absent(); }" });
    const script = commands.map((command) => `(cc ${command} 2>&1 && echo linked || true) | sed -n 1p`);
    return (await inShell(triplet, cwd, script.join("\n"))).trim().split("\n");
  };

  test.for([
    [HOST, ["--coverage", "-pg", "-fprofile-generate", "-fsanitize=address", "-fsplit-stack"]],
    [`${HOST}-cxx11`, ["--coverage", "-pg", "-fsanitize=undefined"]],
    ["aarch64-apple-darwin", ["-fprofile-instr-generate", "-fsanitize=thread"]],
    ["x86_64-w64-mingw32", ["-fsanitize=address"]],
  ])("fails in our words on %s: %j", async ([triplet, flags]) => {
    const lines = await firstLines(
      triplet,
      [...flags, "-m32 -pg"].map((flag) => `${flag} main.c`),
    );
    expect(lines).toEqual([
      ...flags.map((flag) => `crossbake: ${flag} needs a runtime that this toolchain does not have.`),
      expect.stringMatching(/^crossbake: -m32 asks for another platform's code/),
    ]);
  });

  test("is told from one that needs none of them, and from one with a fault of its own", async () => {
    const harmless = ["-m64", "-fsanitize=undefined -fsanitize-trap=all", "-fsanitize=address -fno-sanitize=all"];
    const lines = await firstLines(HOST, [
      ...harmless.flatMap((flags) => [`${flags} main.c`, `${flags} broken.c`]),
      "--coverage -c a.c",
      "--coverage -E absent.c",
    ]);
    expect(lines).toEqual([
      ...harmless.flatMap(() => ["linked", "ld.lld: error: undefined symbol: absent"]),
      "linked",
      expect.stringMatching(/no such file.*absent\.c/),
    ]);
  });
});

describe("a refusal that a probe hides", () => {
  // Libtool always asks about -static, and "no" is the truth.
  const probes =
    "cc -static main.c 2>/dev/null || for flag in -ffast-math -march=native -ffast-math; do cc $flag -c a.c 2>/dev/null || true; done";

  test("is one warning for each flag", async () => {
    const { last } = await built(recipeFolder({ script: probes }, files));
    expect(last.findings).toMatchObject([
      { check: "refused-flag", message: expect.stringContaining("-ffast-math"), severity: "warning" },
      { check: "refused-flag", message: expect.stringContaining("-march=native"), severity: "warning" },
    ]);
  });

  test("is named as a possible cause of a failure", async () => {
    const { last } = await build(recipeFolder({ script: `${probes}; echo No 16 bit type found; exit 1` }, files));
    expect(last.error.message).toMatch(/No 16 bit type found\n.*cause may be.*-ffast-math.*\n.*-march=native.*$/);
    expect(last.error.hint).toContain("allowUnsafeFlags");
  });
});

test("a pointer of another type is a warning, and an error for a probe that asks", async () => {
  const cwd = folderWith({ "a.c": "long *f(int *p) { return p; }", "b.c": "int f(int); void (*p)(void) = f;" });
  const script = "for words in a.c '-Werror a.c' b.c; do cc -c $words 2>&1 | grep -owE 'warning:|error:'; done";
  expect(await inShell(HOST, cwd, script)).toBe("warning:\nerror:\nerror:\n");
});
