import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { treeHash } from "@crossbake/archive";
import { beforeAll, expect, test } from "vitest";
import { environmentFor, install, isInstalled, ownersOf, productPath } from "../packages/api/src/provider.ts";
import { built, fixture, HOST, recipe } from "./support/builds.ts";
import { crossbake, folderWith, run } from "./support/cli.ts";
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
