import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { treeHash } from "@crossbake/archive";
import { parseConcretePlatform } from "@crossbake/platform";
import { beforeAll, expect, test } from "vitest";
import {
  environmentFor,
  install,
  isInstalled,
  ownersOf,
  productPath,
  uninstall,
} from "../packages/api/src/provider.ts";
import { withBestMicroarchitecture } from "../packages/provider/src/host.ts";
import { built, fixture, HOST, recipe } from "./support/builds.ts";
import { crossbake, folderWith, run, sh } from "./support/cli.ts";
import { NO_PROXY, serveFolder } from "./support/server.ts";

const ARM = "aarch64-linux-gnu";
let out;
const manifest = (name) => join(out, `${name}.v1.0.0.json`);
const cli = async (...words) => (await crossbake([...words, "--json"], { env: NO_PROXY })).json;

/** Builds a package of text files into `out`. */
async function publish(name, script, triplets = HOST, fields = {}) {
  await built(
    folderWith({ "build_tarballs.json": recipe({ name, script: `cd $prefix; ${script}`, ...fields }) }),
    triplets,
    { out },
  );
}

beforeAll(async () => {
  out = folderWith();
  const dependencies = [{ type: "link", name: "Greeter", path: fixture("greeter"), compat: "^1" }];
  const script = "echo 'void greet(char *); int main(void) { greet(\"world\"); }' | cc -x c - -lgreet -o bin/app";
  await publish("App", script, `${HOST},${ARM}`, {
    dependencies,
    products: [{ type: "executable", names: ["app"], variable: "app" }],
  });
});

test("a manifest's URL installs the host's build with its dependencies, and uninstall leaves what was there", async () => {
  const [prefix, { url }] = [folderWith({ "bin/mine": "kept" }), await serveFolder(out)];
  mkdirSync(join(prefix, "lib"));
  const { installed } = await cli("install", `${url}/App.v1.0.0.json`, "--prefix", prefix);
  expect(installed.map(({ name, triplet }) => `${name} ${triplet}`)).toEqual([`App ${HOST}`, `Greeter ${HOST}`]);
  expect((await run(["app"], { env: environmentFor(prefix) })).stdout).toContain("hello, world");
  expect([
    await isInstalled("app", prefix),
    await ownersOf("lib/libgreet.so", prefix),
    await ownersOf(join(prefix, "bin/mine"), prefix),
  ]).toEqual([true, ["Greeter"], []]);
  expect(await productPath("App", "app", prefix)).toBe(join(prefix, "bin/app"));

  expect((await cli("uninstall", "Greeter", "--prefix", prefix)).error.code).toBe("still-needed");
  for (const name of ["App", "Greeter"]) expect((await cli("uninstall", name, "--prefix", prefix)).ok).toBe(true);
  expect([readdirSync(prefix, { recursive: true }).sort(), await isInstalled("App", prefix)]).toEqual([
    ["bin", "bin/mine", "lib"],
    false,
  ]);
  expect((await cli("uninstall", "App", "--prefix", prefix)).error.code).toBe("not-installed");
});

test("another platform's tarball needs --platform or --force", async () => {
  const tarball = join(out, `App.v1.0.0.${ARM}.tar.gz`);
  expect((await cli("install", tarball, "--prefix", folderWith())).error.code).toBe("wrong-platform");
  for (const words of [["--force"], ["--platform", ARM]]) {
    expect(
      (await cli("install", tarball, "--prefix", folderWith(), ...words)).installed.map(({ triplet }) => triplet),
    ).toEqual([ARM, ARM]);
  }
});

test("a foreign file stops the whole install, unless it is forced", async () => {
  const prefix = folderWith({ "lib/libgreet.so": "mine" });
  const before = await treeHash(prefix);
  await expect(install(manifest("App"), { prefix })).rejects.toMatchObject({ code: "file-conflict" });
  expect([await treeHash(prefix), readdirSync(prefix)]).toEqual([before, ["lib"]]);
  await install(manifest("App"), { prefix, force: true });
  expect(await isInstalled("Greeter", prefix)).toBe(true);
});

test("a damaged tarball is refused, and one that came alone is installed with a warning", async () => {
  await publish("Lone", "echo one >file");
  const name = `Lone.v1.0.0.${HOST}.tar.gz`;
  const alone = join(folderWith({ [name]: readFileSync(join(out, name)) }), name);
  writeFileSync(join(out, name), "damaged");
  const refused = await crossbake(["install", manifest("Lone"), "--prefix", folderWith(), "--json"], {
    env: { CROSSBAKE_HOME: folderWith() },
  });
  expect(refused.json.error.code).toBe("hash-mismatch");
  const { status, stderr } = await crossbake(["install", alone, "--prefix", folderWith()]);
  expect([status, stderr]).toEqual([0, expect.stringContaining("No manifest")]);
});

test("an upgrade removes the old version's files, and a shared file goes with its last owner", async () => {
  await publish("One", "echo same >shared; echo 1 >old");
  await publish("One", "echo same >shared; echo 2 >new", HOST, { version: "2.0.0" });
  await publish("Two", "echo same >shared");
  const prefix = folderWith();
  for (const file of [manifest("One"), manifest("Two"), join(out, "One.v2.0.0.json")]) await install(file, { prefix });
  expect([readdirSync(prefix), await ownersOf("shared", prefix)]).toEqual([
    [".crossbake", "new", "share", "shared"],
    ["One", "Two"],
  ]);
  await uninstall("One", { prefix });
  expect(await isInstalled("Two", prefix)).toBe(true);
  await uninstall("Two", { prefix });
  expect(readdirSync(prefix)).toEqual([]);
});

test("neither install nor uninstall goes through a link", async () => {
  await publish("Deep", "mkdir data; echo text >data/file");
  const [prefix, outside] = [folderWith(), folderWith({ file: "mine" })];
  await install(manifest("Deep"), { prefix });
  rmSync(join(prefix, "data"), { recursive: true });
  symlinkSync(outside, join(prefix, "data"));
  await expect(install(manifest("Deep"), { prefix, force: true })).rejects.toMatchObject({ code: "file-conflict" });
  await uninstall("Deep", { prefix });
  expect(readFileSync(join(outside, "file"), "utf8")).toBe("mine");
});

test("an install that was cut off is undone by the next command", async () => {
  await publish("Other", "echo text >other");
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
  await publish("Fast", "true", `${HOST},${HOST}-march+avx,${HOST}-march+avx512`);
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
