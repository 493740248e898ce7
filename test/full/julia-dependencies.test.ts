import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sha256 } from "@crossbake/core";
import { expect, test } from "vitest";
import { build, built, HOST, MUSL, unpacked } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";
import { addRecipe, commitAll } from "../support/julia.ts";
import { NO_PROXY, serve, serveFolder } from "../support/server.ts";

const ON_LINUX = '[Platform("x86_64", "linux")]';

/** What `crossbake plan` would build, as "Name version", and all else that it says. */
async function plan(file, words = ["--platforms", HOST], env = {}) {
  const { status, stdout, stderr } = await crossbake(["plan", file, ...words], { env });
  const { stages = [], skipped } = status === 0 ? JSON.parse(stdout) : {};
  const builds = stages.flat();
  return { status, stderr, skipped, builds, names: builds.map(({ recipe, version }) => `${recipe} ${version}`) };
}

/** A script that no earlier run has cached. */
const fresh = (script = "") => `${script} # ${Math.random()}`;

test("a version that only history has is built with the files of its day", async () => {
  const tree = folderWith({ "L/Low/note": "old", "L/Low/bundled/keep": "" });
  await sh(tree, "ln -s ../note L/Low/bundled/note");
  const parts = { script: fresh("cp note $prefix/low"), sources: '[DirectorySource("bundled"; follow_symlinks=true)]' };
  for (const version of ["2.3.0", "2.3.1", "3.0.0"]) {
    addRecipe(tree, "Low", { ...parts, version });
    await commitAll(tree);
    writeFileSync(join(tree, "L/Low/note"), `after ${version}`);
  }
  const top = addRecipe(tree, "Top", {
    script: "cp $prefix/low $prefix/seen",
    dependencies: '[Dependency("Low_jll"; compat="~2.3")]',
  });
  const { builds, names } = await plan(top);
  expect(names).toEqual(["Low 2.3.0", "Top 1.0.0"]);
  // As a CI job would name it.
  expect((await built(builds[0].file)).last.version).toBe("2.3.0");
  expect(readFileSync(join(await unpacked((await built(top)).last.tarball), "seen"), "utf8")).toBe("old");
  rmSync(join(tree, ".git"), { recursive: true });
  expect((await plan(top)).stderr).toMatch(/No version of Low_jll fits ~2\.3[\s\S]*git history/);
});

test("a recipe that needs itself as a tool starts from the last one that did not", async () => {
  const tree = folderWith();
  const [script, dependencies] = [fresh(), '[HostBuildDependency("Self_jll")]'];
  let file;
  for (const parts of [
    { version: "0.9.0" },
    { version: "1.0.0" },
    { version: "1.0.0", dependencies },
    { version: "1.1.0", dependencies },
  ]) {
    file = addRecipe(tree, "Self", { script, ...parts });
    await commitAll(tree);
  }
  expect((await plan(file)).names).toEqual(["Self 1.0.0", "Self 1.0.0", "Self 1.1.0"]);
});

test("a recipe whose shared files have moved on is read as of its last change", async () => {
  const tree = folderWith({ "O/common.jl": "needs() = []" });
  const file = addRecipe(tree, "Old", { before: 'include("../common.jl")', dependencies: "needs()", script: fresh() });
  await commitAll(tree);
  writeFileSync(join(tree, "O/common.jl"), "needs(platforms) = []");
  expect((await plan(file)).stderr).toContain("no method fits");
  await commitAll(tree);
  expect(await plan(file)).toMatchObject({ names: ["Old 1.0.0"], stderr: expect.stringContaining("its last change") });
});

test("one prefix gets the version that suits every asker", async () => {
  const tree = folderWith();
  for (const version of ["1.2.0", "1.4.0", "2.0.0"]) {
    addRecipe(tree, "Low", { version, script: fresh(`echo ${version} >$prefix/low`) });
    await commitAll(tree);
  }
  addRecipe(tree, "Mid", { dependencies: '[Dependency("Low_jll"; compat="1.4")]' });
  const top = (low) =>
    addRecipe(tree, "Top", { script: "grep 1.4.0 $prefix/low", dependencies: `[${low}, Dependency("Mid_jll")]` });
  await built(top('Dependency("Low_jll"; compat="1.2")'));
  expect((await build(top('Dependency("Low_jll", v"2.0.0")'))).last.error.code).toBe("dependency-conflict");
});

test("a host tool may be built for musl alone", async () => {
  const tree = folderWith();
  const script = `mkdir -p $bindir; echo 'int main(void) { return 0; }' | cc -xc - -o $bindir/tool`;
  addRecipe(tree, "Tool", { platforms: '[Platform("x86_64", "linux"; libc="musl")]', script });
  const { builds } = await built(
    addRecipe(tree, "Top", { script: fresh("tool"), dependencies: '[HostBuildDependency("Tool_jll")]' }),
  );
  expect(builds.map(({ triplet }) => triplet)).toEqual([MUSL, HOST]);
});

test("a dependency is left out where it has no build", async () => {
  const tree = folderWith();
  addRecipe(tree, "Low", { platforms: ON_LINUX, script: fresh() });
  const top = addRecipe(tree, "Top", { dependencies: '[Dependency("Low_jll")]', script: fresh() });
  const { builds, stderr } = await plan(top, ["--platforms", `${HOST},${MUSL}`]);
  expect(builds.map(({ recipe, triplet }) => `${recipe} ${triplet}`)).toEqual([
    `Low ${HOST}`,
    `Top ${MUSL}`,
    `Top ${HOST}`,
  ]);
  expect(stderr).toMatch(/Low_jll is not built for x86_64-linux-musl[\s\S]*left out/);
});

test("a recipe's own platform that cannot be built stops no other, and a named one is refused", async () => {
  const platforms = '[Platform("x86_64", "linux"), Platform("x86_64", "linux"; sanitize="memory")]';
  const file = addRecipe(folderWith(), "Top", { platforms, script: fresh() });
  expect(await plan(file, [])).toMatchObject({
    builds: [{ triplet: HOST }],
    skipped: [{ triplet: `${HOST}-sanitize+memory`, reason: expect.stringContaining("sanitizer") }],
  });
  const named = await build(file, `${HOST},${HOST}-sanitize+memory`);
  expect([named.json.error.code, named.builds]).toEqual(["unsupported-toolchain", []]);
});

test("a registry that is out of reach is asked once, and a long plan mentions it", async () => {
  const tree = folderWith();
  const names = [..."ABCDEF"];
  for (const name of names) addRecipe(tree, name, { script: fresh() });
  const top = addRecipe(tree, "Top", { dependencies: JSON.stringify(names.map((name) => `${name}_jll`)) });
  expect((await plan(top)).stderr).toMatch(/builds 6 dependencies from source[\s\S]*--prefer-published/);
  const registry = await serve((_, response) => response.writeHead(403).end());
  const planned = await plan(top, ["--platforms", HOST, "--prefer-published"], {
    ...NO_PROXY,
    CROSSBAKE_JULIA_REGISTRY: registry.url,
  });
  expect([planned.names.length, registry.requests.length]).toEqual([7, 1]);
  expect(planned.stderr).toContain("cannot be had from Julia's registry");
});

test("Apple's SDK is not downloaded for other platforms, and a list of sources only for a build", async () => {
  const text = `${Math.random()}`;
  const served = folderWith({ data: text, "list.json": { data: { sha256: sha256(text) } } });
  const { url, requests } = await serveFolder(served);
  const before = `function get_sources()
    for name in ["gone.json", "list.json"]
      json = try sprint(io -> Downloads.download("${url}/$name", io)) catch; continue end
      return [FileSource("${url}/data", JSON3.read(json)["data"]["sha256"])]
    end
  end`;
  const sdk = (type, name) => `${type}("${url}/${name}", "${"0".repeat(64)}")`;
  const sources = `[get_sources(); ${sdk("FileSource", "MacOSX14.0.sdk.tar.xz")}; ${sdk("ArchiveSource", "MacOSX10.15.sdk.tar.xz")}]`;
  const tree = folderWith();
  const file = addRecipe(tree, "Top", { before, sources, script: "mv MacOSX14.0.sdk.tar.xz ..; cp data $prefix" });
  expect([(await crossbake(["import", "--check", tree, "--json"])).json, requests]).toMatchObject([
    { loaded: 1, listingSources: 1 },
    [],
  ]);
  const { last } = await built(file, HOST, { env: NO_PROXY });
  expect(readFileSync(join(await unpacked(last.tarball), "data"), "utf8")).toBe(text);
  expect(requests).toEqual(["/gone.json", "/list.json", "/data"]);
});

test("apk add brings Debian's package, which the lock pins", async () => {
  const file = addRecipe(folderWith(), "Top", {
    script: fresh("apk update && apk add bc gettext-dev; apk del cmake; cmake --version; bc <<<1+1"),
  });
  await built(file);
  expect(existsSync(join(dirname(file), "build_tarballs.lock.json"))).toBe(true);
});
