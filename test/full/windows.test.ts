// Node for Windows, under Wine. Wine gives Windows's paths, letter case and lack of execute bits, but is not Windows.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tarBytes } from "@crossbake/artifact";
import { unpackCondaFile } from "@crossbake/conda";
import { shippedInputs } from "@crossbake/shards";
import { openStore } from "@crossbake/store";
import { beforeAll, expect, test } from "vitest";
import { obtainInstallation } from "../../packages/delegate/src/installation.ts";
import { built, HOST, inShell, recipe } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";

const WINDOWS = "x86_64-w64-mingw32";
const SCRIPT = `mkdir -p $bindir $libdir
echo 'int puts(const char *); void greet(void) { puts("hello"); }' | cc -shared -x c - -o $libdir/libgreet.$dlext
echo 'void greet(void); int main(void) { greet(); }' | cc -x c - -L$libdir -lgreet -o $bindir/hello$exeext
[ $dlext = dll ] || ln -s hello $bindir/hi`;
const PROVIDER = `
import * as provider from "./crossbake/dist/provider.js";
await provider.install("products/Demo.v1.0.0.json", { prefix: "api" });
const env = provider.environmentFor("api", { Path: "C:\\\\other" });
const answers = [await provider.ownersOf("bin\\\\hello.exe", "api"), await provider.productPath("Demo", "hello", "api"), env.Path];
await provider.uninstall("Demo", { prefix: "api" });
console.log(JSON.stringify(answers));`;
const JULIA = `using BinaryBuilder
build_tarballs(ARGS, "Demo", v"1.0.0", [DirectorySource("./bundled/more")], "true", supported_platforms(), Product[], Dependency[])`;
const REFUSED = ["..\\x", "a\\..\\..\\x", "C:x", "file:stream", "nul.txt", "name.", ".CROSSBAKE/receipts/a.json"];

const lone = (name) => `${name}.v1.0.0.any.tar.gz`;
let folder;
const inFolder = (path) => join(folder, path);
const status = (step) => Number(readFileSync(inFolder(`${step}.status`), "utf8"));
const json = (step) => JSON.parse(readFileSync(inFolder(`${step}.out`), "utf8"));

async function writeTarball(name, entries) {
  const chunks = [];
  const whole = entries.map(({ text = "", ...entry }) => {
    return { type: "file", linkTarget: "", size: text.length, content: [Buffer.from(text)], ...entry };
  });
  for await (const chunk of tarBytes(whole)) chunks.push(chunk);
  writeFileSync(inFolder(lone(name)), Buffer.concat(chunks));
}

// Wine takes seconds to start, so one session takes every step, and the tests read what it left.
beforeAll(async () => {
  const products = [{ type: "executable", names: ["hello"], variable: "hello" }];
  folder = folderWith({
    "demo/build_tarballs.json": recipe({ script: SCRIPT, products, platforms: [WINDOWS, HOST] }),
    "julia/build_tarballs.jl": JULIA,
    "julia/bundled/more/file": "",
    "provider.mjs": PROVIDER,
  });
  await built(inFolder("demo"), `${WINDOWS},${HOST}`, { out: inFolder("products") });
  const store = await openStore({ emit: () => {} });
  try {
    await unpackCondaFile(store, (await shippedInputs("node-windows"))[0], inFolder("node"));
    cpSync(await obtainInstallation(store), inFolder("crossbake"), { recursive: true });
  } finally {
    await store.close();
  }
  for (const [index, path] of REFUSED.entries()) await writeTarball(`Bad${index}`, [{ path }]);
  await writeTarball("Cases", [{ path: "a.h" }, { path: "A.h" }]);
  await writeTarball("Links", [
    { path: "link", type: "symlink", linkTarget: "real" },
    { path: "real", text: "text" },
  ]);
  await sh(
    folder,
    `mkdir t; tar -C t -xf products/Demo.v1.0.0.${HOST}.tar.gz; chmod -x t/bin/hello; tar -C t -czf plain.tar.gz .`,
  );
  const steps = [
    String.raw`step install install 'products\Demo.v1.0.0.json' --prefix 'my prefix'`,
    "run_target 'my prefix/bin/hello.exe' >hello.out; step uninstall uninstall Demo --prefix 'my prefix'",
    "node provider provider.mjs",
    ...REFUSED.map((_, index) => `step bad${index} install ${lone(`Bad${index}`)} --prefix deep/prefix`),
    `step cases install ${lone("Cases")} --prefix deep/prefix; step links install ${lone("Links")} --prefix links`,
    `step audit audit products/Demo.v1.0.0.${HOST}.tar.gz; step plain audit plain.tar.gz`,
    "step npm package npm products/Demo.v1.0.0.json --out npm",
    "step jll package jll products/Demo.v1.0.0.json --out jll --repo owner/name",
    "step import import julia/build_tarballs.jl; step platforms platforms host; step build build demo",
    "node plan crossbake/bin/crossbake.js plan demo",
  ];
  // Under Wine, Node cannot write to a pipe.
  const functions = `node() { run_target node/node.exe "\${@:2}" </dev/null >$1.out 2>$1.err && echo 0 >$1.status || echo $? >$1.status; }
    step() { node $1 crossbake/bin/crossbake.js "\${@:2}" --json; }`;
  await inShell(WINDOWS, folder, [functions, ...steps].join("\n"), ["--compilers", "c", "--emulate"]);
});

test("a Windows tarball is installed, runs and is uninstalled", () => {
  expect(json("install").installed).toMatchObject([{ name: "Demo", triplet: WINDOWS }]);
  expect(readFileSync(inFolder("hello.out"), "utf8")).toBe("hello\r\n");
  expect([status("uninstall"), readdirSync(inFolder("my prefix"))]).toEqual([0, []]);
});

test("crossbake/provider speaks in the host's paths", () => {
  const prefix = String.raw`Z:\workspace\srcdir\api`;
  expect(json("provider")).toEqual([["Demo"], `${prefix}\\bin\\hello.exe`, `${prefix}\\bin;C:\\other`]);
});

test("names that mean something else on Windows are refused, and nothing is written", () => {
  const codes = REFUSED.map((_, index) => json(`bad${index}`).error?.code);
  expect(codes).toEqual([...Array(REFUSED.length - 1).fill("unsafe-entry"), "bad-tarball"]);
  expect(json("cases").error.code).toBe("case-clash");
  expect(readdirSync(inFolder("deep"), { recursive: true })).toEqual(["prefix"]);
});

test("a link is installed as a copy", () => {
  expect(readFileSync(inFolder("links/link"), "utf8")).toBe("text");
});

test("audit finds what it finds on Linux, also about execute bits", async () => {
  const onLinux = async (file) => (await crossbake(["audit", inFolder(file), "--json"])).json;
  expect(json("audit")).toEqual(await onLinux(`products/Demo.v1.0.0.${HOST}.tar.gz`));
  expect(json("plain")).toEqual(await onLinux("plain.tar.gz"));
  expect(json("plain").findings.map(({ check }) => check)).toContain("executable-bit");
});

test.for([["npm"], ["jll", "--repo", "owner/name"]])(
  "package %s writes the files that it does on Linux",
  async (words) => {
    const [kind, ...options] = words;
    await crossbake(["package", kind, "products/Demo.v1.0.0.json", "--out", `${kind}-linux`, ...options], {
      cwd: folder,
    });
    expect(json(kind).ok).toBe(true);
    // On Windows every file is listed as executable, since the disk cannot tell.
    expect(await sh(folder, `diff -r -I '^ *"./prefix/' ${kind} ${kind}-linux`)).toBe("");
  },
);

test("import, plan and platforms need no sandbox, and build names what it needs", () => {
  expect(readFileSync(inFolder("julia/build_tarballs.ts"), "utf8")).toContain("bundled/more");
  expect(
    json("plan")
      .stages.flat()
      .map(({ file }) => file),
  ).toEqual(Array(2).fill("./demo/build_tarballs.json"));
  expect(JSON.stringify(json("platforms"))).toContain(WINDOWS);
  expect([status("build"), json("build").error.hint]).toEqual([3, expect.stringMatching(/WSL 2.*Docker Desktop/)]);
});
