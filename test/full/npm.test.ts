import { spawn } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { build as bundle } from "esbuild";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { built, HOST, recipeFolder, unpacked } from "../support/builds.ts";
import { crossbake, folderWith, run, sh } from "../support/cli.ts";
import { freePort } from "../support/daemons.ts";
import { NO_PROXY } from "../support/server.ts";

let [tools, project, registry, builds, products] = [];
const node = (code, env, type = "module") =>
  run([process.execPath, `--input-type=${type}`, "-e", code], { cwd: project, env });

beforeAll(async () => {
  const packages = "'**': { access: $all, publish: $all }";
  tools = folderWith({
    "package.json": {},
    "config.yaml": `storage: ./storage\nmax_body_size: 50mb\nweb: { enable: false }\npackages:\n  ${packages}\n`,
  });
  await sh(tools, "npm install --no-audit --no-fund --prefer-offline --ignore-scripts verdaccio@6.1 koffi@2");
  const address = `127.0.0.1:${await freePort()}`;
  registry = spawn(
    process.execPath,
    ["node_modules/verdaccio/bin/verdaccio", "--config", "config.yaml", "--listen", address],
    { cwd: tools, stdio: "ignore" },
  );

  const out = folderWith();
  products = out;
  const triplets = `${HOST},x86_64-w64-mingw32`;
  builds = (await built("libpng", triplets, { out })).builds;
  await built("bzip2", `${HOST},x86_64-linux-musl`, { out });
  await vi.waitFor(() => fetch(`http://${address}/-/ping`), 120_000);
  project = folderWith({
    "package.json": {},
    ".npmrc": `registry=http://${address}/\n//${address}/:_authToken=none\n`,
  });
  const npm = async (...words) => {
    const options = [
      `--registry=http://${address}/`,
      `--userconfig=${join(project, ".npmrc")}`,
      `--cache=${join(tools, "cache")}`,
      "--no-audit",
      "--no-update-notifier",
    ];
    const { status, stderr } = await run(["npm", ...words, ...options], { cwd: project, env: NO_PROXY });
    expect(status, stderr).toBe(0);
  };
  for (const name of ["Zlib.v1.3.1", "libpng.v1.6.48", "Bzip2.v1.0.8"]) {
    const { json } = await crossbake([
      "package",
      "npm",
      join(out, `${name}.json`),
      "--out",
      folderWith(),
      "--scope",
      "acme",
      "--json",
    ]);
    for (const { folder } of json.packages) await npm("publish", folder);
  }
  await npm("install", "@acme/zlib", "@acme/libpng", "@acme/bzip2");
});

afterAll(() => registry?.kill());

test("a project gets only its own platform's packages, with no install script", () => {
  const names = ["bzip2", "libpng", "zlib"].flatMap((name) => [name, `${name}-linux-x64`]);
  expect(readdirSync(join(project, "node_modules/@acme"))).toEqual(names);
  const main = JSON.parse(readFileSync(join(project, "node_modules/@acme/libpng/package.json"), "utf8"));
  expect([main.scripts, main.dependencies]).toEqual([undefined, undefined]);
});

test("libpng is called through koffi, and finds the zlib that it was built with", async () => {
  const { stdout, stderr } = await node(`import { libpng } from "@acme/libpng";
    import { readFileSync } from "node:fs";
    import koffi from ${JSON.stringify(join(tools, "node_modules/koffi/index.js"))};
    console.log(koffi.load(libpng).func("uint32_t png_access_version_number()")(), readFileSync("/proc/self/maps", "utf8").match(/\\S*libz\\.so\\S*/)[0]);`);
  expect(stdout, stderr).toBe(`10648 ${project}/node_modules/@acme/libpng-linux-x64/prefix/lib/libz.so.1\n`);
});

test("npx runs the packaged bzip2, with its input and its status", async () => {
  expect(
    await sh(
      project,
      "echo text | npx --no bzip2 | npx --no -- bzip2 -d; echo text | npx --no -- bzip2 -d 2>/dev/null || echo $?",
    ),
  ).toBe("text\n2\n");
});

test("it loads from CommonJS, and has types for both", async () => {
  expect((await node('console.log(require("@acme/zlib").libz)', {}, "commonjs")).stdout).toMatch(
    /zlib-linux-x64\/prefix\/lib\/libz\.so\.1\n$/,
  );
  for (const extension of ["mts", "cts"])
    writeFileSync(join(project, `a.${extension}`), 'import { libz } from "@acme/zlib";\nconst size: number = libz;\n');
  const { stdout } = await run(
    [shippedPath("node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "a.mts", "a.cts"],
    { cwd: project },
  );
  expect(stdout.match(/error .*/g)).toEqual(
    Array(2).fill("error TS2322: Type 'string' is not assignable to type 'number'."),
  );
});

test("a variable points at a local build, and an unsupported platform is told so", async () => {
  const local = await unpacked(builds[0].tarball);
  expect((await node('import { libz } from "@acme/zlib"; console.log(libz)', { ACME_ZLIB_PREFIX: local })).stdout).toBe(
    `${local}/lib/libz.so.1\n`,
  );
  const { stderr } = await node(
    'Object.defineProperty(process, "arch", { value: "s390x" }); require("@acme/zlib")',
    {},
    "commonjs",
  );
  expect(stderr).toContain("@acme/zlib has no build for linux-s390x. It has linux-x64, win32-x64.");
});

test("an any package needs no second one, and odd product names stay text", async () => {
  const name = 'a "b" {c} `d`';
  const products = [{ type: "file", names: [name], variable: "class" }];
  const script = `echo content >"$prefix"/'${name}'`;
  const { out } = await built(recipeFolder({ platforms: ["any"], products, script }), "any");
  const { json } = await crossbake(["package", "npm", join(out, "Demo.v1.0.0.json"), "--out", folderWith(), "--json"]);
  const paths = await import(join(json.packages[0].folder, "index.mjs"));
  expect([json.packages.length, readFileSync(paths.class, "utf8")]).toEqual([1, "content\n"]);
});

test("the example addon builds for each system, and Node loads the host's", async () => {
  const { builds } = await built("node-addon", `${HOST},aarch64-apple-darwin,x86_64-w64-mingw32`);
  const addon = join(await unpacked(builds[0].tarball), builds[0].products.addon);
  expect((await node(`console.log(require(${JSON.stringify(addon)}).add(40, 2))`, {}, "commonjs")).stdout).toBe("42\n");
});

test.each([
  ["esm", 'import { libz } from "@acme/zlib";'],
  ["esm", 'const { libz } = require("@acme/zlib");'],
  ["cjs", 'import { libz } from "@acme/zlib";'],
])("it finds its files from a bundle in %s that holds: %s", async (format, line) => {
  const outfile = join(project, "bundled", format === "esm" ? "app.mjs" : "app.cjs");
  const stdin = { contents: `${line} console.log(libz);`, resolveDir: project };
  await bundle({ stdin, outfile, format, bundle: true, platform: "node", logLevel: "error" });
  const { stdout, stderr } = await run([process.execPath, outfile]);
  expect(stdout, stderr).toBe(`${project}/node_modules/@acme/zlib-linux-x64/prefix/lib/libz.so.1\n`);
});

test("each package of a rebuild has its own version, the repository, and its programs listed", async () => {
  const words = ["--build-number", "2", "--repository", "acme/tools", "--out", folderWith(), "--json"];
  const { json } = await crossbake(["package", "npm", join(products, "Bzip2.v1.0.8.json"), ...words]);
  const [linux, , main] = json.packages.map(({ folder }) => JSON.parse(readFileSync(join(folder, "package.json"))));
  const shared = { version: "1.0.8002", repository: { type: "git", url: "git+https://github.com/acme/tools.git" } };
  expect(linux).toMatchObject(shared);
  expect(linux.publishConfig.executableFiles).toContain("./prefix/bin/bzip2");
  expect(main).toMatchObject({ ...shared, optionalDependencies: { "bzip2-linux-x64": "1.0.8002" } });
});
