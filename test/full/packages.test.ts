import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { inspectFile, signatureState } from "@crossbake/binary";
import { beforeAll, expect, test } from "vitest";
import { built, HOST, recipeFolder, unpacked } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";

const MACS = "x86_64-apple-darwin,aarch64-apple-darwin";
const SOURCES = {
  "lib.c": "int answer(void) { return 42; }\n",
  "main.c": `#include <stdio.h>
    int answer(void);
    int main(int count, char **words) { printf("%d %s\\n", answer(), count > 1 ? words[1] : ""); return 3; }\n`,
};
const LIBRARY = `mkdir -p $libdir $includedir $prefix/lib
  cc -shared lib.c -o $libdir/libanswer.$dlext
  cc -c lib.c && ar rc $prefix/lib/libanswer-static.a lib.o
  echo "#define FAMILY $proc_family" >$includedir/answer.h`;
let [library, program] = [];

beforeAll(async () => {
  const products = [{ type: "library", names: ["libanswer"], variable: "libanswer", dontDlopen: true }];
  const path = recipeFolder({ name: "Answer", script: LIBRARY, products }, SOURCES);
  const fields = {
    name: "zlib",
    version: "1.2.3-rc.1",
    description: "Two\nlines",
    script: "mkdir -p $bindir; cc main.c -L$libdir -lanswer -o $bindir/ask$exeext",
    products: [{ type: "executable", names: ["ask"], variable: "ask" }],
    dependencies: [{ type: "link", name: "Answer", path }],
  };
  const { out } = await built(
    recipeFolder(fields, SOURCES),
    `${HOST},${MACS},x86_64-w64-mingw32,x86_64-unknown-freebsd`,
  );
  [library, program] = [join(out, "Answer.v1.0.0.json"), join(out, "zlib.v1.2.3-rc.1.json")];
});

/** Packages twice, in other time zones, and checks that the bytes are the same and are those of the list of hashes. */
async function packaged(kind, manifest) {
  const [first, second] = await Promise.all(
    ["UTC", "Pacific/Kiritimati"].map(async (TZ) => {
      const out = folderWith();
      const result = await crossbake(["package", kind, manifest, "--out", out, "--json"], { env: { TZ } });
      expect(result.json.error).toBeUndefined();
      return { ...result, out, names: result.json.files.map(({ file }) => basename(file)) };
    }),
  );
  expect(await sh(second.out, 'sha256sum -c "$0"/*.sha256', first.out)).toBe(
    first.names.map((name) => `${name}: OK\n`).join(""),
  );
  return first;
}

test("a zip holds all that its program needs to run", async () => {
  const { out, names } = await packaged("zip", program);
  expect(names).toHaveLength(5);
  expect((await sh(out, "unzip -Z1 *mingw32.zip 'bin/*'")).split("\n")).toEqual([
    "bin/ask.exe",
    "bin/libanswer.dll",
    "",
  ]);
  expect(await sh(out, `unzip -q *${HOST}.zip; bin/ask it || echo $?`)).toBe("42 it\n3\n");
});

test("a universal tarball has both halves of each binary, signed, and of each header", async () => {
  for (const [manifest, path] of [
    [program, "bin/ask"],
    [library, "lib/libanswer.dylib"],
  ]) {
    const { json } = await packaged("universal", manifest);
    const folder = await unpacked(json.files[0].file);
    const file = join(folder, path);
    const states = inspectFile(file).images.map((image) => `${image.arch} ${signatureState(file, image)}`);
    expect(states).toEqual(["x86_64 valid", "aarch64 valid"]);
    if (manifest === program) {
      await sh(folder, "test -x bin/ask");
      continue;
    }
    const { machines } = inspectFile(join(folder, "lib/libanswer-static.a"));
    expect(machines.map(({ arch }) => arch)).toEqual(["x86_64", "aarch64"]);
    expect(readFileSync(join(folder, "include/answer.h"), "utf8")).toMatch(/__aarch64__.*arm.*#else.*intel/s);
  }
});

test("files that cannot be joined, and a missing half, are named", async () => {
  const folder = recipeFolder({ script: "echo $target >$prefix/target.txt" });
  const out = folderWith();
  const message = async (triplet) => {
    await built(folder, triplet, { out });
    const words = ["package", "universal", join(out, "Demo.v1.0.0.json"), "--out", join(out, "joined"), "--json"];
    return (await crossbake(words)).json.error.message;
  };
  expect(await message("x86_64-apple-darwin")).toContain("no build for aarch64-apple-darwin");
  expect(await message("aarch64-apple-darwin")).toContain("cannot be joined: target.txt");
  expect(readdirSync(out)).not.toContain("joined");
});

test("pip installs a wheel, whose program is a command and whose paths can be imported", async () => {
  const { out, names, stderr } = await packaged("wheel", program);
  const tags = ["macosx_10_13_x86_64", "macosx_11_0_arm64", "manylinux2014_x86_64.manylinux_2_17_x86_64", "win_amd64"];
  expect(names).toEqual(tags.map((tag) => `zlib-1.2.3rc1-py3-none-${tag}.whl`));
  expect(stderr).toContain("no platform tag for x86_64-unknown-freebsd");
  const script = `python3 -m venv --without-pip v
    python3 -m pip -q --python v/bin/python install --no-index --find-links . zlib==1.2.3rc1
    v/bin/ask 'a b' || echo $?
    v/bin/python -c 'import ctypes, zlib_bin; print(ctypes.CDLL(zlib_bin.prefix + "/lib/libanswer.so").answer(), zlib_bin.ask)'`;
  expect(await sh(out, script)).toMatch(/^42 a b\n3\n42 \/.*\/zlib_bin\/prefix\/bin\/ask\n$/);
});
