import fc from "fast-check";
import { expect, test } from "vitest";
import { ARM64_PATTERNS, featureOf } from "../../packages/binary/src/arm64/opcodes.ts";
import { inShell } from "../support/builds.ts";
import { folderWith } from "../support/cli.ts";
import { audited } from "../support/findings.ts";

const ARM = "aarch64-linux-gnu";
const UNLOCKED = { lockMicroarchitecture: false };
/** LLVM's names. */
const ATTRIBUTES = {
  LSE: "+lse",
  CRC32: "+crc",
  RDM: "+rdm",
  AES: "+aes",
  SHA2: "+sha2",
  SHA3: "+sha3,+sm4",
  FP16: "+fullfp16",
  FHM: "+fp16fml",
  DotProd: "+dotprod",
  RCPC: "+rcpc-immo",
  FCMA: "+complxnum",
  JSCVT: "+jsconv",
  FRINTTS: "+fptoint",
  PAuth: "+pauth",
  I8MM: "+i8mm",
  BF16: "+bf16",
  MOPS: "+mops",
  CSSC: "+cssc",
  SVE: "+sve",
};
const FILES = {
  "atomic.c": "int add(int *p) { return __atomic_fetch_add(p, 1, __ATOMIC_SEQ_CST); }",
  "crc.c": "unsigned sum(unsigned a, unsigned b) { return __builtin_arm_crc32w(a, b); }",
  "loop.c": "void scale(float *restrict a, float *b, int n) { for (int i = 0; i < n; i++) a[i] += b[i]; }",
  "asks.c": "unsigned long getauxval(unsigned long); int has(void) { return getauxval(16) >> 8 & 1; }",
  "builtin.c": 'int has(void) { return __builtin_cpu_supports("crc"); }',
  "ifunc.c": `static int a(void) { return 0; } static void *pick(unsigned long has) { return has ? a : 0; }
    static int chosen(void) __attribute__((ifunc("pick"))); int call(void) { return chosen(); }`,
  // The words of LDADDAL and of an SVE load, as a table in the code.
  "table.S": ".text\n.globl get\n.type get, %function\nget: adr x0, 1f\nret\n1: .word 0xb8e00000, 0xa540a000\n",
};

test("each pattern is its extension's to LLVM, and none takes an instruction of the baseline", async () => {
  const random = fc.sample(fc.noBias(fc.integer()), { seed: 1, numRuns: 400 });
  const groups = ARM64_PATTERNS.map(({ pattern }) => random.map((word) => (word & ~pattern.mask) | pattern.value));
  const listing = (words) => words.map((word) => `.inst ${word >>> 0}\n`).join("");
  const cwd = folderWith(Object.fromEntries(groups.map((words, index) => [`${index}.s`, listing(words)])));
  const count = (index, attributes) =>
    `objdump -d --mattr=${attributes} ${index}.o | grep -E '^ +[0-9a-f]+:' | grep -vc '<unknown>' || true`;
  const script = ARM64_PATTERNS.map(
    ({ feature }, index) => `cc -c ${index}.s; ${count(index, "+v8a")}; ${count(index, ATTRIBUTES[feature])}`,
  );
  const counts = (await inShell(ARM, cwd, script.join("\n"))).trim().split("\n").map(Number);
  const wrong = ARM64_PATTERNS.map(({ feature }, index) => ({
    feature,
    index,
    baseline: counts[2 * index],
    extended: counts[2 * index + 1],
    others: groups[index].filter((word) => featureOf(word) !== feature).length,
  })).filter(({ baseline, extended, others }) => baseline > 0 || !(extended > 0) || others > 0);
  expect(wrong).toEqual([]);
});

test.each([ARM, "aarch64-linux-musl"])(
  "%s: new instructions are refused, unless the file asks first",
  async (triplet) => {
    const script = `new="-O2 -fPIC -march=armv8.2-a+sve"; cc $new -c atomic.c crc.c loop.c
    shared atomic.o liblse; shared loop.o libsve; strip $libdir/libsve.so; shared table.S libtable
    shared atomic.c liboutline -moutline-atomics; shared atomic.o libmixed atomic.c -Dadd=other -moutline-atomics
    shared crc.o libbuiltin builtin.c atomic.c -moutline-atomics
    shared atomic.o libasks asks.c atomic.c -Dadd=other -moutline-atomics
    [[ $target == *musl ]] || shared crc.o libifunc ifunc.c`;
    const { lines } = await audited("instruction-set", triplet, script, FILES, UNLOCKED);
    expect(lines.map((line) => line.replace(/ at 0x\w+/, ""))).toEqual([
      "error lib/liblse.so: It uses LSE, which armv8_0 lacks, and never asks the processor.",
      "error lib/libmixed.so: It uses LSE, which armv8_0 lacks, and never asks the processor.",
      "error lib/libsve.so: It uses SVE, which armv8_0 lacks, and never asks the processor.",
    ]);
  },
);

test.each([
  [`${ARM}-march+armv8_1`, "armv8_1"],
  ["aarch64-apple-darwin", "apple_m1"],
])("%s has LSE and CRC32, and no SVE", async (triplet, name) => {
  const script =
    "shared atomic.c libold crc.c -march=armv8.1-a; shared loop.c libsve -march=armv8.2-a+sve -mllvm -scalable-vectorization=on";
  expect((await audited("instruction-set", triplet, script, FILES, UNLOCKED)).lines).toEqual([
    expect.stringMatching(`^error lib/libsve.\\w+: It uses SVE at 0x\\w+, which ${name} lacks`),
  ]);
});
