// What Crossbake is compared with.
import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { resolveCondaPackages, unpackCondaFile } from "@crossbake/conda";
import { shippedPath } from "@crossbake/core";
import { loadRecipes } from "@crossbake/recipe";
import { fetchSources, unpackSources } from "@crossbake/sources";
import { openStore, type Store } from "@crossbake/store";
import inputs from "../shards/inputs.json" with { type: "json" };
import { CLI, folderWith, run, seconds } from "./measure.ts";

const LAST_RELEASE = "cbeef3b0f318ad102dfeef22565b7b6df41afae5";
const RATTLERS_TOOLS = ["gcc_linux-64", "gcc", "make"];

export interface Work {
  script: string;
  /** A folder. */
  sources: string;
}

async function withStore<T>(work: (store: Store) => Promise<T>): Promise<T> {
  const store = await openStore({ emit: () => {} });
  return work(store).finally(() => store.close());
}

async function unpackConda(specs: readonly string[], folder: string): Promise<void> {
  await withStore(async (store) => {
    for (const file of await resolveCondaPackages(store, { specs, withDependencies: true }))
      await unpackCondaFile(store, file, folder);
  });
}

/** A shipped recipe's script and unpacked sources. */
export async function workOf(name: string): Promise<Work> {
  const [recipe] = await loadRecipes(shippedPath("recipes", name, "build_tarballs.ts"));
  const sources = folderWith();
  await withStore(async (store) =>
    unpackSources(await fetchSources(store, { sources: recipe?.sources ?? [] }), sources),
  );
  return { script: recipe?.script ?? "", sources };
}

/** Runs a script by hand in a build's environment, then tar and gzip. The clock runs inside, after all set-up. */
export function byHand({ script, sources }: Work, before = ""): (triplet: string) => number {
  const timing = `${before}\nstart=$EPOCHREALTIME; (${script}) >/tmp/log 2>&1; tar -C "$prefix/" -c . | gzip -9 >/tmp/out; echo $start $EPOCHREALTIME`;
  return (triplet) => {
    const cwd = folderWith();
    cpSync(sources, cwd, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
    const [start = 0, end = 0] = run([...CLI, "shell", triplet, "--compilers", "c", "--", "bash", "-ec", timing], cwd)
      .split(" ")
      .map(Number);
    return end - start;
  };
}

/** The same with `zig cc`, whose cache is filled first, as a user's would be. */
export async function onZig(work: Work, triplet: string): Promise<() => number> {
  await unpackConda(inputs.zig.conda, join(work.sources, "zig"));
  const bare = byHand(
    work,
    `export ZIG_LIB_DIR=$PWD/zig/lib/zig ZIG_GLOBAL_CACHE_DIR=/tmp/zig CC="$(echo $PWD/zig/bin/*-zig) cc -target ${triplet}.2.17"
    echo 'int main(void) { return 0; }' >/tmp/a.c; $CC -O2 /tmp/a.c -o /tmp/a; $CC -O2 -shared /tmp/a.c -o /tmp/a; $CC /tmp/a.c -o /tmp/a`,
  );
  return () => bare(triplet);
}

let rattlersTools: Promise<string> | undefined;

/**
 * A build by rattler-build. Its GCC and make are either on `PATH` already, or the recipe's requirements, which it links
 * from its package cache for each build. A first build fills that cache.
 */
export async function onRattler({ script, sources }: Work, compiler: "on PATH" | "required"): Promise<() => number> {
  rattlersTools ??= installRattlersTools();
  const tools = await rattlersTools;
  const variables = "prefix=$PREFIX bindir=$PREFIX/bin libdir=$PREFIX/lib includedir=$PREFIX/include nproc=$CPU_COUNT";
  const recipe = {
    package: { name: "work", version: "1.0.0" },
    source: { path: sources },
    requirements: { build: compiler === "required" ? RATTLERS_TOOLS : [] },
    build: { script: `${variables} target=linux CC="cc -fPIC"; export LIBRARY_PATH=$libdir\n${script}` },
  };
  const cwd = folderWith({ "recipe.yaml": recipe });
  const env = { ...process.env, PATH: `${tools}/bin:${process.env.PATH}`, RATTLER_CACHE_DIR: join(tools, "../cache") };
  const words = ["build", "--recipe", "recipe.yaml", "--test", "skip", "--output-dir"];
  const build = (): number => seconds(() => run([join(tools, "bin/rattler-build"), ...words, folderWith()], cwd, env));
  build();
  return build;
}

async function installRattlersTools(): Promise<string> {
  const folder = folderWith();
  await unpackConda(["micromamba"], folder);
  const where = ["--root-prefix", join(folder, "root"), "--prefix", join(folder, "tools")];
  run([
    join(folder, "bin/micromamba"),
    "create",
    "-y",
    ...where,
    "--override-channels",
    "-c",
    "conda-forge",
    "rattler-build",
    ...RATTLERS_TOOLS,
  ]);
  return join(folder, "tools");
}

/** A fresh clone, with nothing installed. */
export function checkoutOf(which: "this commit" | "the last release"): string {
  const folder = join(folderWith(), "crossbake");
  mkdirSync(folder);
  const commit = which === "this commit" ? "HEAD" : LAST_RELEASE;
  run(["sh", "-c", 'git archive "$0" | tar -x -C "$1"', commit, folder], shippedPath());
  return folder;
}
