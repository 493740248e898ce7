import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "smol-toml";
import { describe, expect, test } from "vitest";
import { build, built, HOST, manifestIn, recipeFolder, unpacked } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";
import { serveGitHub, TOKEN } from "../support/github.ts";
import { addRecipe, commitAll, EMPTY_REGISTRY, gitHubSettings, mergePullRequest } from "../support/julia.ts";
import { NO_PROXY, serveFolder } from "../support/server.ts";

const MUSL = "x86_64-linux-musl";

async function gitHubWith(repositories) {
  const github = await serveGitHub({ immutable: true });
  for (const [name, files] of Object.entries({ registry: EMPTY_REGISTRY, ...repositories }))
    await github.create(`acme/${name}`, files);
  const deploy = (file, repository, words = [], triplets = HOST) =>
    build(file, triplets, { words: [`--deploy=acme/${repository}`, ...words], env: gitHubSettings(github) });
  return { github, deploy };
}

describe("deploying a JLL", () => {
  test("commits and tags it, publishes its release, and proposes it to a registry", async () => {
    const { github, deploy } = await gitHubWith({ "Low_jll.jl": undefined });
    const [tree, register] = [folderWith(), "--register=acme/registry"];
    const file = addRecipe(tree, "Low", { keywords: 'julia_compat="1.6"' });
    const first = await deploy(file, "Low_jll.jl", [register]);
    expect(first.json.deployed).toEqual([`${github.url}/page`, `${github.url}/pull/1`]);
    expect(first.stdout + first.stderr).not.toContain(TOKEN);
    const ask = (name) => github.git("acme/Low_jll.jl", "rev-parse", name).trim();
    expect(ask("Low-v1.0.0+0")).toBe(ask("trunk"));
    expect(github.pulls).toMatchObject([
      { title: "New package: Low_jll v1.0.0+0", body: expect.stringContaining(`Commit: ${ask("trunk")}`) },
    ]);
    expect([(await deploy(file, "Low_jll.jl", [register])).json.deployed, github.uploads]).toEqual([
      first.json.deployed,
      5,
    ]);

    mergePullRequest(github);
    const registered = (path) => parse(github.git("acme/registry", "show", `trunk:${path}`));
    expect(Object.values(registered("Registry.toml").packages)).toEqual([{ name: "Low_jll", path: "jll/L/Low_jll" }]);
    expect(registered("jll/L/Low_jll/Versions.toml")).toEqual({ "1.0.0+0": { "git-tree-sha1": ask("trunk^{tree}") } });
    expect(registered("jll/L/Low_jll/Compat.toml")).toMatchObject({ 1: { julia: "1.6.0-1", Libdl: ["0.0.0", "1"] } });

    // Without the right to push, through a fork.
    github.readOnly.push("acme/registry");
    expect(
      (
        await deploy(
          addRecipe(tree, "Low", { script: "touch $prefix/other", keywords: 'julia_compat="1.6"' }),
          "Low_jll.jl",
          [register],
        )
      ).status,
    ).toBe(0);
    expect(github.pulls[1]).toMatchObject({
      title: "New version: Low_jll v1.0.0+1",
      head: expect.stringMatching(/^forker:/),
    });
    mergePullRequest(github);
    const narrowed = await deploy(addRecipe(tree, "Low", { keywords: 'julia_compat="1.10"' }), "Low_jll.jl", [
      register,
    ]);
    expect([narrowed.json.error.hint, github.tags]).toEqual([
      "Raise the recipe's version.",
      ["Low-v1.0.0+0", "Low-v1.0.0+1"],
    ]);
  });

  test("lists the builds of every machine that added to its draft", async () => {
    const { github, deploy } = await gitHubWith({ low: { LICENSE: "Ours" } });
    const file = addRecipe(folderWith(), "Low");
    await deploy(file, "low", ["--draft"], MUSL);
    expect([github.tags, github.git("acme/low", "tag")]).toEqual([[], ""]);
    await deploy(file, "low");
    const read = (path) => github.git("acme/low", "show", `Low-v1.0.0+0:${path}`);
    expect([parse(read("Artifacts.toml")).Low.map(({ libc }) => libc), read("LICENSE")]).toEqual([
      ["glibc", "musl"],
      "Ours",
    ]);
  });

  test("leaves another project's files alone", async () => {
    const { github, deploy } = await gitHubWith({ program: { "src/main.c": "" } });
    const file = addRecipe(folderWith(), "Low");
    expect((await deploy(file, "program", ["--register=acme/registry"])).json.error.code).toBe("not-committed");
    expect(github.releases).toEqual([]);
    expect((await deploy(file, "program")).stderr).toContain("acme/program holds another project");
    expect([github.tags, github.git("acme/program", "ls-tree", "-r", "--name-only", "trunk")]).toEqual([
      ["Low-v1.0.0+0"],
      "src/main.c\n",
    ]);
  });
});

test("a dependency comes from the registry, pinned and checked", async () => {
  const { github, deploy } = await gitHubWith({ "Low_jll.jl": undefined, "Mid_jll.jl": undefined });
  const published = folderWith();
  const release = async (name, parts) => {
    const file = addRecipe(published, name, parts);
    expect((await deploy(file, `${name}_jll.jl`, ["--register=acme/registry"])).json.error).toBeUndefined();
    mergePullRequest(github);
  };
  await release("Low", { version: "1.2.0" });
  await release("Mid", { dependencies: '[Dependency("Low_jll"; compat="1.2")]' });
  await release("Low", { version: "1.3.0" });
  await release("Low", { version: "2.0.0" });
  const checkout = folderWith();
  await sh(checkout, 'git clone -q "$0" .', github.folderOf("acme/registry"));
  const registry = await serveFolder(checkout);
  const env = { ...NO_PROXY, CROSSBAKE_JULIA_REGISTRY: registry.url };
  const script = "cat $prefix/Low >$prefix/seen";
  const seen = async (file, words = [], more = {}) => {
    const { last } = await built(file, HOST, { env: { ...env, ...more }, words });
    return readFileSync(join(await unpacked(last.tarball), "seen"), "utf8").trim();
  };

  const tree = folderWith();
  const top = addRecipe(tree, "Top", { script, dependencies: '[Dependency("Mid_jll")]' });
  expect((await build(top, HOST, { env, words: ["--locked"] })).last.error.code).toBe("not-locked");
  expect(await seen(top)).toBe("1.3.0");
  const lock = join(dirname(top), "build_tarballs.lock.json");
  expect(Object.values(manifestIn(dirname(lock), "build_tarballs.lock.json").groups).flat()).toMatchObject([
    { name: "Mid_jll", version: "1.0.0+0" },
    { name: "Low_jll", version: "1.3.0+0" },
  ]);
  const asked = registry.requests.length;
  expect([await seen(top, ["--offline", "--locked", "--force"]), registry.requests.length]).toEqual(["1.3.0", asked]);
  writeFileSync(lock, readFileSync(lock, "utf8").replace(/"treeHash":"\w+"/, `"treeHash":"${"0".repeat(40)}"`));
  expect((await build(top, HOST, { env })).last.error.code).toBe("hash-mismatch");

  // Today's tree comes first, and its history last.
  for (const version of ["1.2.0", "3.0.0"]) {
    addRecipe(tree, "Low", { version, script: `echo source ${version} >$prefix/Low` });
    await commitAll(tree);
  }
  const newest = addRecipe(tree, "Newest", { script, dependencies: '[Dependency("Low_jll")]' });
  expect([await seen(newest), await seen(newest, ["--prefer-published"])]).toEqual(["source 3.0.0", "2.0.0"]);
  const old = addRecipe(tree, "Old", { script, dependencies: '[Dependency("Low_jll"; compat="1")]' });
  expect([await seen(old, ["--offline"]), await seen(old)]).toEqual(["source 1.2.0", "1.2.0"]);

  const dependencies = [{ type: "build", name: "Low", path: "jll:Low", compat: "^2" }];
  expect(await seen(recipeFolder({ script, dependencies }), [], { CROSSBAKE_JULIA_REGISTRY: checkout })).toBe("2.0.0");
  const absent = await build(recipeFolder({ dependencies: [{ ...dependencies[0], compat: "^7" }] }), HOST, { env });
  expect(absent.last.error.message).toMatch(/registry has no Low_jll that fits \^7/);
});

test("a JLL keeps all that its recipe says about it", async () => {
  const keywords = 'julia_compat="1.6", init_block="ready()", augment_platform_block="augment_platform!(p) = p"';
  const dependencies = `[RuntimeDependency(PackageSpec(name="MPIPreferences"); compat="0.1", top_level=true),
    Dependency("CompilerSupportLibraries_jll"; platforms=[Platform("x86_64", "windows")])]`;
  const { out } = await built(addRecipe(folderWith(), "Top", { keywords, dependencies }));
  const folder = folderWith();
  await crossbake(["package", "jll", join(out, "Top.v1.0.0.json"), "--out", folder]);
  const read = (path) => readFileSync(join(folder, path), "utf8");
  const { deps, compat } = parse(read("Project.toml"));
  expect(Object.keys(deps).sort()).toEqual([
    "Artifacts",
    "JLLWrappers",
    "LazyArtifacts",
    "Libdl",
    "MPIPreferences",
    "TOML",
  ]);
  expect(compat).toMatchObject({ julia: "1.6", MPIPreferences: "0.1" });
  expect(parse(read("Artifacts.toml")).Top[0].lazy).toBe(true);
  expect(read("src/Top_jll.jl")).toMatch(/using MPIPreferences\n.*platform_augmentation/);
  expect(read(`src/wrappers/${HOST}.jl`)).toContain("ready()");

  const plain = await built(addRecipe(folderWith(), "Top", { keywords: 'julia_compat="1.10"' }));
  await crossbake(["package", "jll", join(plain.out, "Top.v1.0.0.json"), "--out", folder]);
  expect([parse(read("Project.toml")).compat.julia, await sh(folder, "ls -A")]).toEqual([
    "1.10",
    expect.not.stringContaining(".pkg"),
  ]);
});
