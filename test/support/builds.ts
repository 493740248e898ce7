import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { expect } from "vitest";
import { defaultHome } from "../../packages/store/src/layout.ts";
import { crossbake, folderWith, run } from "./cli.ts";

export const HOST = "x86_64-linux-gnu";
export const MUSL = "x86_64-linux-musl";
export const fixture = (name) => shippedPath("test", "fixtures", name);

/** A recipe that no earlier run has cached. Unless `licensed` is false, its script ends by installing a licence. */
export function recipe({ script = "", licensed = true, ...fields } = {}) {
  const ending = licensed ? "echo free >/tmp/LICENSE; install_license /tmp/LICENSE" : "";
  return {
    name: "Demo",
    version: "1.0.0",
    compilers: ["c"],
    ...fields,
    script: `${script}\n${ending}\n# ${randomUUID()}\n`,
  };
}

/** A folder with one such recipe. `files` are its directory source. */
export function recipeFolder(fields, files = {}) {
  const inSource = Object.entries(files).map(([name, content]) => [`src/${name}`, content]);
  const sources = inSource.length > 0 ? [{ type: "directory", path: "src" }] : [];
  return folderWith({ "build_tarballs.json": recipe({ sources, ...fields }), ...Object.fromEntries(inSource) });
}

/** Runs `crossbake build --json`. `last` is the build that was asked for, where there was one. */
export async function build(target, triplets = HOST, { words = [], out = folderWith(), ...options } = {}) {
  const result = await crossbake(["build", target, triplets, "--json", "--out", out, ...words], options);
  return { ...result, out, builds: result.json.builds, last: result.json.builds.at(-1) };
}

/** The same, for a build that has to succeed. */
export async function built(...parameters) {
  const result = await build(...parameters);
  expect(result.json.error).toBeUndefined();
  expect(result.status).toBe(0);
  return result;
}

/** Unpacks with the host's tar, which shares no code with ours. */
export async function unpacked(...tarballs) {
  const folder = folderWith();
  for (const tarball of tarballs) expect((await run(["tar", "-xzf", tarball, "-C", folder])).stderr).toBe("");
  return folder;
}

export async function filesIn(tarball) {
  const { stdout } = await run(["tar", "-tvzf", tarball, "--quoting-style=literal"]);
  return [...stdout.matchAll(/^[-l].*? 1970-01-01 \d\d:\d\d (.*)$/gm)].map(([, name]) => name);
}

export function manifestIn(out, name = "Demo.v1.0.0.json") {
  return JSON.parse(readFileSync(join(out, name), "utf8"));
}

/** Runs a script in a platform's build environment on `cwd`, and gives its output. */
export async function inShell(triplet, cwd, script, words = ["--compilers", "c"]) {
  const { status, stdout, stderr } = await crossbake(["shell", triplet, ...words, "--", "bash", "-ec", script], {
    cwd,
  });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** A store of a test's own, which borrows the usual store's downloads and shards instead of making them again. */
export async function borrowingStore(borrows = (_kind, _key) => true) {
  await inShell(HOST, folderWith(), "true");
  const home = folderWith();
  for (const kind of ["tools", "file", "shard", "shard-tree"]) {
    const folder = join(defaultHome(), "entries", kind);
    for (const key of existsSync(folder) ? readdirSync(folder).filter((key) => borrows(kind, key)) : []) {
      const link = join(home, "entries", kind, key);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(folder, key), link);
    }
  }
  return { home, env: { CROSSBAKE_HOME: home } };
}

/** The same without the musl sysroot, the shard that is quickest to make again. */
export async function storeWithoutSysroot(borrowsFile = (_key) => true) {
  await inShell(MUSL, folderWith(), "true");
  return borrowingStore((kind, key) => (kind === "file" ? borrowsFile(key) : !key.startsWith(`sysroot-${MUSL}`)));
}
