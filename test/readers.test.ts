import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { auditPackage, Tree } from "@crossbake/audit";
import { inspectFile } from "@crossbake/binary";
import { parsePlatform } from "@crossbake/platform";
import fc from "fast-check";
import { expect, test } from "vitest";
import { built, fixture, unpacked } from "./support/builds.ts";
import { folderWith } from "./support/cli.ts";
import { disagreementsWithLlvm } from "./support/llvm.ts";
import { SEEDED } from "./support/seeded.ts";

const TRIPLETS = [
  "x86_64-linux-gnu",
  "armv7l-linux-musleabihf",
  "aarch64-apple-darwin",
  "x86_64-apple-darwin",
  "i686-w64-mingw32",
  "x86_64-w64-mingw32",
];

test.each(TRIPLETS)("the readers agree with llvm-readobj on %s, and survive damage", async (triplet) => {
  const { last } = await built(fixture("greeter"), triplet, { words: ["--skip-test"] });
  const cwd = await unpacked(last.tarball);
  expect(await disagreementsWithLlvm(cwd)).toEqual({
    compared: expect.toSatisfy((count) => count >= 3),
    disagreements: [],
  });

  const whole = readFileSync(join(cwd, last.products.libgreet));
  const folder = folderWith();
  const audit = (bytes) => {
    writeFileSync(join(folder, "libdamaged.so"), bytes);
    return auditPackage({ tree: new Tree(folder), platform: parsePlatform(triplet) });
  };
  // Headers lie at both ends.
  const place = fc.oneof(
    fc.nat(1500),
    fc.nat(whole.length - 5),
    fc.nat(2500).map((back) => whole.length - 5 - back),
  );
  const word = fc.oneof(fc.constantFrom(0, 1, 0x7fffffff, 0xffffffff), fc.nat(0xffffffff));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(place, word), { minLength: 1, maxLength: 8 }), async (edits) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of edits) bytes.writeUInt32LE(value, at);
      expect(await audit(bytes)).toContainEqual(expect.objectContaining({ check: "license" }));
    }),
    SEEDED,
  );
  expect(await audit(whole.subarray(0, 1200))).toContainEqual(expect.objectContaining({ check: "corrupt-file" }));
  expect([readdirSync(folder), inspectFile(join(cwd, "share/licenses/Greeter/LICENSE"))]).toEqual([
    ["libdamaged.so"],
    { type: "other" },
  ]);
});
