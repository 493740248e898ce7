import { Tree } from "@crossbake/audit";
import { expect, test } from "vitest";
import { folderWith } from "../../../../test/support/cli.ts";
import { proposeRecipe } from "./propose.ts";

/** As from an archive, whose top folder is toy-1.2. */
function proposed(files) {
  const folder = folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`toy-1.2/${name}`, text])));
  return proposeRecipe(undefined, new Tree(folder), { origin: "toy.tar.gz", isFolder: false });
}
const MAIN = "package main\n";
const CRATE = '[package]\nname = "a-tool"\nversion = "2.0.0-rc.1"\nlicense = "MIT/Apache-2.0"\n';

test("a crate states its own name, version, licence and release", async () => {
  const files = {
    "Cargo.toml": `\ufeff${CRATE}`,
    "Cargo.lock": "",
    "src/main.rs": "",
    "LICENSE-MIT": "",
    Makefile: "",
  };
  expect(await proposed({ ...files, "rust-toolchain.toml": "[toolchain]\r\nchannel = '1.88.0'\r\n" })).toEqual({
    ...{ name: "a-tool", version: "2.0.0-rc.1", license: "MIT OR Apache-2.0", rustVersion: "1.88" },
    compilers: ["c", "rust"],
    lockFiles: ["toy-1.2/Cargo.lock"],
    script: "cd toy-1.2\ncargo_install --locked\ninstall_license LICENSE-MIT\n",
  });
});

test.each([
  [{ "Cargo.toml": CRATE, "src/lib.rs": "" }, "no program and no cdylib"],
  [{ "Cargo.toml": `${CRATE}[target.'cfg(unix)'.dependencies]\nlibc = "0.2"`, "src/main.rs": "" }, "no Cargo.lock"],
  [{ "Cargo.toml": "[package" }, "Cargo.toml:1 cannot be read"],
  [{ "go.mod": "module a", "examples/a/main.go": MAIN }, "has no program"],
  [{ "binding.gyp": "", "package.json": '{ "dependencies": 1 }' }, "its dependencies has the wrong type"],
])("%j is refused", (files, message) => expect(proposed(files)).rejects.toThrow(message));

test("a Cargo.lock that the folder has and its source lacks is said to be ignored", async () => {
  const source = folderWith({ "Cargo.toml": `${CRATE}[dependencies]\nlibc = "0.2"`, "src/main.rs": "" });
  const origin = { origin: folderWith({ "Cargo.lock": "" }), isFolder: true };
  await expect(proposeRecipe(undefined, new Tree(source), origin)).rejects.toThrow("files that git ignores");
});

test.each([
  ["go 1.21", "1.21"],
  ["go 1.25.1 // a comment\r\ntoolchain go1.26.9", "1.26"],
  ["go 1.26rc1", "1.26"],
])("a go.mod with %j asks for %s", async (lines, goVersion) => {
  expect(await proposed({ "go.mod": `module a\n${lines}\n`, "a.go": MAIN })).toMatchObject({ goVersion });
});

test("a Go module's programs are those for users, and vendored modules are not fetched", async () => {
  const proposal = await proposed({
    "go.mod": 'module "example.org/tool/v3"\n',
    "go.sum": "",
    "vendor/modules.txt": "",
    "gen.go": `//go:build ignore\n${MAIN}`,
    "cmd/a b/main.go": MAIN,
    "cmd/other/go.mod": "",
    "cmd/other/main.go": MAIN,
    "bench/main.go": MAIN,
  });
  expect(proposal).toMatchObject({ name: "tool", version: "1.2.0", compilers: ["go"] });
  expect([proposal.script, proposal.lockFiles]).toEqual([
    `cd toy-1.2\ngo build -o "$bindir/" './cmd/a b'\n`,
    undefined,
  ]);
});

test("a C library keeps its own build system beside its bindings", async () => {
  const { script } = await proposed({ "meson.build": "", "binding.gyp": "", "go.mod": "module a", "a.go": MAIN });
  expect(script).toContain("meson setup");
});

test("node-pre-gyp's variables reach gyp", async () => {
  const binary = { module_name: "a b", napi_versions: [6, 3] };
  const { script } = await proposed({ "binding.gyp": "", "package.json": { binary } });
  expect(script).toContain("node-gyp rebuild '--module_name=a b' --module_path=build/binding --napi_build_version=3\n");
});
