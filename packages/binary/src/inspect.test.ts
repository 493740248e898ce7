// The host's compiler makes these. test/readers.test.ts compares all three formats with LLVM's reader.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isOnPath } from "@crossbake/core";
import fc from "fast-check";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { SEEDED } from "../../../test/support/seeded.ts";
import { inspectFile, isCorruption, readSymbols } from "./index.ts";

const inspect = (bytes) => inspectFile(join(folderWith({ file: bytes }), "file"));

test.each([
  ["an empty file", "", "other"],
  ["a script", "#!/bin/sh\n", "script"],
  ["a text that starts as a DOS program does", "MZ is a country code, and more follows. ".repeat(9), "other"],
  [
    "a Java class, whose magic is a fat Mach-O file's",
    Buffer.from("cafebabe00000041".padEnd(200, "0"), "hex"),
    "other",
  ],
  ["LLVM's bitcode", Buffer.from("4243c0de".padEnd(200, "0"), "hex"), "bitcode"],
  ["half an ELF header", Buffer.from("7f454c46020101".padEnd(48, "0"), "hex"), "corrupt"],
  [
    "a Mach-O header without its commands",
    Buffer.from("cffaedfe0c000001000000000600000009000000ffff".padEnd(64, "0"), "hex"),
    "corrupt",
  ],
])("%s is told by its bytes", (_, bytes, type) => {
  expect(inspect(bytes).type).toBe(type);
});

describe("an ELF file", () => {
  const source =
    'int puts(const char *); __attribute__((weak)) int maybe(void); int greet(void) { return puts("a") + maybe(); }';
  const folder = folderWith({ "a.c": source, "main.c": "int main(void) { return 0; }" });
  const at = (name) => join(folder, name);
  beforeEach(({ skip }) => skip(!isOnPath("gcc"), "there is no gcc"));
  beforeAll(async () => {
    if (!isOnPath("gcc")) return;
    await sh(
      folder,
      `gcc -fPIC -c a.c; ar rc liba.a a.o; ar rcT thin.a a.o; gcc main.c -o program
      gcc -shared a.o -Wl,-soname,liba.so.1,-rpath,'$ORIGIN/b:/c' -o library`,
    );
  });

  test("has its kind, name, needs and search path read", () => {
    expect(["a.o", "program", "library"].map((name) => inspectFile(at(name)).images[0].kind)).toEqual([
      "object",
      "executable",
      "library",
    ]);
    expect(inspectFile(at("library")).images).toMatchObject([
      {
        format: "elf",
        arch: "x86_64",
        libraryName: "liba.so.1",
        rpaths: ["$ORIGIN/b", "/c"],
        needed: [{ name: "libc.so.6" }],
      },
    ]);
  });

  test("has its exports told from its strong and weak imports", () => {
    const symbols = readSymbols(at("library"), inspectFile(at("library")).images[0]);
    const [greet, puts, maybe] = ["greet", "puts", "maybe"].map((name) =>
      symbols.find((symbol) => symbol.name === name),
    );
    expect([greet.imported, puts.imported, puts.version, Boolean(puts.optional), maybe.optional]).toEqual([
      false,
      true,
      "GLIBC_2.2.5",
      false,
      true,
    ]);
  });

  test("is seen inside an archive, and is missed in a thin one", () => {
    expect(inspectFile(at("liba.a"))).toMatchObject({ type: "archive", machines: [{ format: "elf", arch: "x86_64" }] });
    expect(inspectFile(at("thin.a"))).toEqual({ type: "thin-archive", members: ["a.o"] });
  });

  test("that is damaged anywhere is read or called corrupt, and never crashes a reader", () => {
    const whole = readFileSync(at("library"));
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(1500), fc.nat(whole.length - 5)), fc.nat(0xffffffff)), {
      minLength: 1,
    });
    fc.assert(
      fc.property(edits, (words) => {
        const bytes = Buffer.from(whole);
        for (const [place, word] of words) bytes.writeUInt32LE(word, place);
        writeFileSync(at("damaged"), bytes);
        try {
          for (const image of inspectFile(at("damaged")).images ?? []) readSymbols(at("damaged"), image);
        } catch (error) {
          expect(isCorruption(error)).toBe(true);
        }
      }),
      SEEDED,
    );
    expect(inspect(whole.subarray(0, 700)).type).toBe("corrupt");
  });
});
