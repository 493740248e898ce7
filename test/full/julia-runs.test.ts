import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { resolveCondaPackages, unpackCondaFile } from "@crossbake/conda";
import { openStore } from "@crossbake/store";
import { expect, onTestFinished, test } from "vitest";
import { built, filesIn, fixture, HOST } from "../support/builds.ts";
import { folderWith, run, sh } from "../support/cli.ts";
import { serveGitHub } from "../support/github.ts";
import { addRecipe, EMPTY_REGISTRY, gitHubSettings, mergePullRequest } from "../support/julia.ts";
import { NO_PROXY } from "../support/server.ts";

const SOURCES = {
  "src/low.c": "int low(void) { return 40; }",
  "src/top.cpp": `#include <charconv>
    #include <stdexcept>
    #include <string>
    extern "C" int low(void);
    extern "C" int top(const char *text) {
      // Its symbol's version follows from how the library was configured.
      double unused;
      std::from_chars(text, text, unused);
      try { throw std::runtime_error(std::string(text) + FLAVOUR); }
      catch (const std::exception &error) { return low() + std::string(error.what()).size(); }
    }`,
  "src/main.c": '#include <stdio.h>\nint top(const char *);\nint main(void) { printf("%d", top("")); }',
};

async function installedJulia() {
  const store = await openStore({ emit: () => {} });
  onTestFinished(() => store.close());
  const folder = await store.obtain("test-julia", "1.12", async (staging) => {
    for (const file of await resolveCondaPackages(store, { specs: ["julia=1.12"], withDependencies: true }))
      await unpackCondaFile(store, file, staging);
    // Of what Pkg runs, only this holds the path that it was built in.
    writeFileSync(join(staging, "bin/7z"), '#!/bin/sh\nexec "$(dirname "$(realpath "$0")")/../lib/p7zip/7z" "$@"\n');
  });
  return join(folder, "bin/julia");
}

test("Julia installs a registered JLL with its dependency, calls C and C++, and runs a program", async () => {
  const [github, tree] = [await serveGitHub({ immutable: true }), folderWith(SOURCES)];
  await github.create("acme/registry", EMPTY_REGISTRY);
  const release = async (name, triplets, parts) => {
    await github.create(`acme/${name}_jll.jl`);
    const file = addRecipe(tree, name, { sources: '[DirectorySource("../../src")]', ...parts });
    const words = [`--deploy=acme/${name}_jll.jl`, "--register=acme/registry"];
    const { last } = await built(file, triplets, { words, env: gitHubSettings(github) });
    mergePullRequest(github);
    return last;
  };
  await release("Low", HOST, {
    script: "mkdir $libdir; cc -shared low.c -o $libdir/liblow.so",
    products: '[LibraryProduct("liblow", :liblow; dlopen_flags=[:RTLD_GLOBAL])]',
    keywords: "lazy_artifacts=true",
  });
  const top = await release("Top", `${HOST}-cxx11-flavour+ab,${HOST}-cxx11-flavour+xyz`, {
    script: `mkdir $bindir; c++ -std=c++17 -shared top.cpp -DFLAVOUR='"'\${bb_full_target##*+}'"' -llow -o $libdir/libtop.so
      cc main.c -ltop -o $bindir/tool`,
    products: '[LibraryProduct("libtop", :libtop), ExecutableProduct("tool", :tool)]',
    dependencies: '[Dependency("Low_jll"; compat="1")]',
    keywords: `julia_compat="1.10", init_block="ENV[\\"TOP\\"] = \\"ready\\"",
      augment_platform_block="augment_platform!(p) = (p[\\"flavour\\"] = \\"ab\\"; p)"`,
  });
  expect([
    await filesIn(top.tarball),
    top.findings.filter(({ check, severity }) => check !== "license" && severity !== "fixed"),
  ]).toEqual([["bin/tool", "lib/libtop.so"], []]);

  const depot = folderWith();
  await sh(depot, 'git clone -q "$0" registries/Acme', github.folderOf("acme/registry"));
  const program = `using Pkg; Pkg.develop(path=ARGS[1]); Pkg.add(["Low_jll", "Top_jll"]); using Low_jll, Top_jll
    print(join([ccall((:low, liblow), Cint, ()), ccall((:top, libtop), Cint, (Cstring,), "abc"), read(tool(), String), ENV["TOP"]], " "))`;
  // The last separator keeps the standard library's own compiled files in reach.
  const env = { ...NO_PROXY, JULIA_DEPOT_PATH: `${depot}:`, JULIA_PKG_SERVER: "" };
  const julia = [await installedJulia(), "--startup-file=no", `--project=${depot}/project`];
  const { stdout, stderr } = await run([...julia, "-e", program, fixture("jll-wrappers")], { env });
  expect(stdout, stderr).toBe("40 45 42 ready");
});
