import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { treeHash } from "@crossbake/archive";
import { parseConcretePlatform } from "@crossbake/platform";
import { expect, test } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { packaged } from "../../../test/support/packages.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { withBestMicroarchitecture } from "./host.ts";
import { install as installWith, isInstalled, ownersOf, uninstall } from "./index.ts";

const HOST = "x86_64-linux-gnu";
const out = folderWith();
const manifest = (name) => join(out, `${name}.v1.0.0.json`);
const install = async (source, options) => installWith(await storeForTest(), source, options);

test("an upgrade removes the old version's files, and a shared file goes with its last owner", async () => {
  await packaged(out, "One", { shared: "same", old: "1" });
  await packaged(out, "One", { shared: "same", new: "2" }, { version: "2.0.0" });
  await packaged(out, "Two", { shared: "same" });
  const prefix = folderWith();
  for (const file of [manifest("One"), manifest("Two"), join(out, "One.v2.0.0.json")]) await install(file, { prefix });
  expect([readdirSync(prefix), await ownersOf("shared", prefix)]).toEqual([
    [".crossbake", "new", "shared"],
    ["One", "Two"],
  ]);
  await uninstall("One", { prefix });
  expect(await isInstalled("Two", prefix)).toBe(true);
  await uninstall("Two", { prefix });
  expect(readdirSync(prefix)).toEqual([]);
});

test("neither install nor uninstall goes through a link", async () => {
  await packaged(out, "Deep", { "data/file": "text" });
  const [prefix, outside] = [folderWith(), folderWith({ file: "mine" })];
  await install(manifest("Deep"), { prefix });
  rmSync(join(prefix, "data"), { recursive: true });
  symlinkSync(outside, join(prefix, "data"));
  await expect(install(manifest("Deep"), { prefix, force: true })).rejects.toMatchObject({ code: "file-conflict" });
  await uninstall("Deep", { prefix });
  expect(readFileSync(join(outside, "file"), "utf8")).toBe("mine");
});

test("an install that was cut off is undone by the next command", async () => {
  await packaged(out, "Other", { other: "text" });
  const moves = [
    ["mine", ".crossbake/scratch/1"],
    [".crossbake/scratch/0/mine", "mine"],
    [".crossbake/scratch/0/new/late", "new/late"],
  ];
  const prefix = folderWith({
    ".crossbake/scratch/journal.json": { formatVersion: 1, folders: ["new"], moves },
    ".crossbake/scratch/1": "the user's",
    ".crossbake/scratch/0/new/late": "",
    mine: "the package's",
  });
  mkdirSync(join(prefix, "new"));
  await install(manifest("Other"), { prefix });
  expect([readFileSync(join(prefix, "mine"), "utf8"), existsSync(join(prefix, "new"))]).toEqual(["the user's", false]);
});

test("the best microarchitecture that a machine has is chosen, within its glibc", async () => {
  const toolchain = { compiler: "clang", version: "1", fullTarget: HOST, floor: "2.17" };
  await packaged(
    out,
    "Fast",
    { file: "" },
    { triplets: [HOST, `${HOST}-march+avx`, `${HOST}-march+avx512`], toolchain },
  );
  const chosen = async (platform) =>
    basename((await install(manifest("Fast"), { prefix: folderWith(), platform }))[0].triplet);
  expect([await chosen(HOST), await chosen(`${HOST}-march+avx2`)]).toEqual([HOST, `${HOST}-march+avx`]);
  const marchFor = (flags) => withBestMicroarchitecture(parseConcretePlatform(HOST), `flags\t: ${flags}\n`).tags.march;
  expect([marchFor("sse2 avx"), marchFor("avx sse4_2 popcnt pclmulqdq avx2")]).toEqual(["x86_64", "avx"]);

  const document = JSON.parse(readFileSync(manifest("Fast"), "utf8"));
  for (const build of Object.values(document.builds)) build.toolchain.floor = "2.99";
  writeFileSync(manifest("Fast"), JSON.stringify(document));
  await expect(install(manifest("Fast"), { prefix: folderWith() })).rejects.toThrow(/with glibc 2\.\d+/);
});

test.for([
  ["Former", { shards: { [`c++-${HOST}`]: "0".repeat(32) }, version: "21.1.0" }],
  ["Asked", { shards: { [`libc++-${HOST}`]: "0".repeat(32) }, version: "22.1.8" }],
])("Crossbake's own C++ ABI is the last choice, except for a package that has it: %s", async ([name, made]) => {
  const own = { shards: made.shards, toolchain: { compiler: "clang", version: made.version, fullTarget: HOST } };
  const dependencies = [{ type: "link", name }];
  const chosen = async (name) =>
    (await install(manifest(name), { prefix: folderWith(), platform: `${HOST}-march+avx` }))
      .map(({ triplet }) => triplet)
      .sort();
  await packaged(out, name, { file: "" }, { triplets: [HOST, `${HOST}-march+avx`], ...own });
  expect(await chosen(name)).toEqual([`${HOST}-march+avx`]);

  await packaged(out, name, { file: "" }, { triplets: [`${HOST}-cxx03`, `${HOST}-cxx11`] });
  await packaged(out, `${name}Own`, { own: "" }, { dependencies, ...own });
  await packaged(out, `${name}Usual`, { usual: "" }, { dependencies });
  expect([await chosen(name), await chosen(`${name}Usual`), await chosen(`${name}Own`)]).toEqual([
    [`${HOST}-cxx11`],
    [HOST, `${HOST}-cxx11`],
    [HOST, `${HOST}-march+avx`],
  ]);
});

test.for(["-czf", "--format=posix -cJf"])("a lone tarball of GNU tar %s is installed", async (options) => {
  const [folder, prefix] = [folderWith({ "t/bin/tool": "one", "t/share/a b": "two" }), folderWith()];
  const name = `Tool.v1.0.0.${HOST}.tar.${options.includes("J") ? "xz" : "gz"}`;
  // Names start with ./, a file comes before its folder, and one has two names.
  const members = "./share/a?b ./bin ./share";
  await sh(
    folder,
    `cd t; chmod +x bin/tool; ln bin/tool bin/twin; ln -s tool bin/link; tar ${options} ../${name} ${members}`,
  );
  await install(join(folder, name), { prefix });
  expect(await treeHash(prefix, { skip: (path) => path === ".crossbake" })).toBe(await treeHash(join(folder, "t")));
  await uninstall("Tool", { prefix });
  writeFileSync(join(folder, name), readFileSync(join(folder, name)).subarray(0, 60));
  await expect(install(join(folder, name), { prefix })).rejects.toMatchObject({ code: "bad-archive" });
  expect(readdirSync(prefix)).toEqual([]);
});
