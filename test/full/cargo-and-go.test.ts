import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { inspectFile } from "@crossbake/binary";
import { sha256 } from "@crossbake/core";
import { zipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { build, built, filesIn, HOST, MUSL, manifestIn, recipeFolder, unpacked } from "../support/builds.ts";
import { folderWith, run, sh } from "../support/cli.ts";
import { init, MIT, projectWith, tryInit } from "../support/projects.ts";
import { NO_PROXY } from "../support/server.ts";

/** One server is the registry of both languages. */
const served = {};
const server = createServer(({ url }, response) => response.writeHead(served[url] ? 200 : 404).end(served[url]));
let [address, env] = [];

beforeAll(async () => {
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  address = `http://127.0.0.1:${server.address().port}`;
  env = { ...NO_PROXY, GOPROXY: `${address}/go`, CARGO_HOME: folderWith() };
});
afterAll(() => server.close());

const output = async (tarball, program) => (await run([join(await unpacked(tarball), "bin", program)])).stdout;
const sbomOf = ({ tarball }) => JSON.parse(readFileSync(tarball.replace(".tar.gz", ".cdx.json"), "utf8"));
const logOf = ({ tarball }) => sh("/", 'tar -xOzf "$0" | gunzip', tarball.replace(/\.v(?=\d[^/]*$)/, "-logs.v"));

/** Publishes the crate `words`, and gives its hash. */
async function publishCrate(version) {
  const top = `words-${version}`;
  const folder = folderWith({
    [`${top}/Cargo.toml`]: `[package]\nname = "words"\nversion = "${version}"\nlicense = "MIT/Apache-2.0"\n`,
    [`${top}/src/lib.rs`]: 'pub const GREETING: &str = "hello";\n',
    [`${top}/LICENSE-MIT`]: MIT,
  });
  await sh(folder, `tar -czf crate ${top}`);
  const crate = readFileSync(join(folder, "crate"));
  served["/cargo/config.json"] = JSON.stringify({ dl: `${address}/crates` });
  served["/cargo/wo/rd/words"] = JSON.stringify({
    name: "words",
    vers: version,
    deps: [],
    features: {},
    cksum: sha256(crate),
  });
  served[`/crates/words/${version}/download`] = crate;
  return sha256(crate);
}

const cargoWorkspace = (version, checksum) => ({
  "Cargo.toml":
    '[workspace]\nmembers = ["crates/*"]\nresolver = "2"\n[workspace.package]\nversion = "0.3.1"\nlicense = "MIT"\n',
  "crates/say/Cargo.toml": `[package]\nname = "say"\nversion.workspace = true\nedition = "2021"
    [lib]\nname = "said"\ncrate-type = ["cdylib"]\n[dependencies]\nwords = { version = "1", registry = "local" }\n`,
  "crates/say/src/main.rs": 'fn main() { println!("{} 1", words::GREETING); }\n',
  "crates/say/src/lib.rs": '#[no_mangle]\npub extern "C" fn said() -> i32 { 1 }\n',
  ".cargo/config.toml": `[registries.local]\nindex = "sparse+${address}/cargo/"\n`,
  "Cargo.lock": `version = 4\n\n[[package]]\nname = "say"\nversion = "0.3.1"\ndependencies = [\n "words",\n]\n
[[package]]\nname = "words"\nversion = "${version}"\nsource = "sparse+${address}/cargo/"\nchecksum = "${checksum}"\n`,
});

test("a Cargo workspace's crates are fetched once, listed and credited, and its cache is never stale", async () => {
  const checksum = await publishCrate("1.0.0");
  const project = projectWith(cargoWorkspace("1.0.0", checksum));
  const { folder, text } = await init(project, { env });
  expect(text).toMatch(/"say".*"0\.3\.1".*"MIT".*executableProduct\("say".*libraryProduct\("libsaid"/s);

  delete served["/crates/words/1.0.0/download"];
  writeFileSync(join(project, "crates/say/src/main.rs"), 'fn main() { println!("{} 2", words::GREETING); }\n');
  writeFileSync(join(folder, "build.sh"), "sccache --show-stats\n", { flag: "a" });
  const { last } = await built(folder, HOST, { env });
  expect(await output(last.tarball, "say")).toBe("hello 2\n");
  expect(await logOf(last)).toMatch(/Cache hits +1\n/);
  expect(await filesIn(last.tarball)).toContain("share/licenses/say-dependencies/words-1.0.0/LICENSE-MIT");
  expect(sbomOf(last).components.find(({ name }) => name === "words")).toMatchObject({
    purl: "pkg:cargo/words@1.0.0",
    hashes: [{ alg: "SHA-256", content: checksum }],
    licenses: [{ expression: "MIT OR Apache-2.0" }],
  });
});

test("a crate that is not the locked one is refused", async () => {
  await publishCrate("1.0.1");
  const { json } = await tryInit(projectWith(cargoWorkspace("1.0.1", "0".repeat(64))), { env });
  expect(json.error).toMatchObject({ code: "packages-failed", message: expect.stringContaining("checksum") });
});

test("rust-toolchain.toml picks the release, whose library for a Mac is prebuilt", async () => {
  const project = projectWith({
    "Cargo.toml": '[package]\nname = "hello"\nversion = "1.0.0"\nedition = "2024"\n',
    "rust-toolchain.toml": '[toolchain]\nchannel = "1.93.1"\n',
    "src/main.rs": 'fn main() { println!("hi"); }\n',
  });
  const { folder } = await init(project);
  const { out } = await built(folder, "aarch64-apple-darwin");
  expect(manifestIn(out, "hello.v1.0.0.json").builds["aarch64-apple-darwin"].toolchain.rustVersion).toBe("1.94.0");

  writeFileSync(join(folder, "build.sh"), "RUSTFLAGS='-C target-cpu=native' cargo_install\n");
  expect((await build(folder)).json.error.message).toContain("target-cpu=native would change which processors");
});

test("a program for musl can be static, and still unwinds", async () => {
  const script = `RUSTFLAGS='-C target-feature=+crt-static' cargo_install --locked`;
  const files = {
    "Cargo.toml": '[package]\nname = "alone"\nversion = "1.0.0"\nedition = "2021"\n',
    "Cargo.lock": 'version = 4\n\n[[package]]\nname = "alone"\nversion = "1.0.0"\n',
    "src/main.rs": 'fn main() { print!("{}", std::thread::spawn(|| panic!()).join().is_err()); }\n',
  };
  const { last } = await built(recipeFolder({ compilers: ["rust"], lockFiles: ["Cargo.lock"], script }, files), MUSL);
  const program = join(await unpacked(last.tarball), "bin/alone");
  expect(inspectFile(program).images[0]).toMatchObject({ interpreter: undefined, needed: [] });
  expect((await run([program])).stdout).toBe("true");
});

/** Publishes the module example.org/words, and gives the lines of go.sum for it. */
function publishModule(version) {
  const files = {
    LICENSE: MIT,
    "go.mod": "module example.org/words\n",
    "words.go": 'package words\nconst Greeting = "hello"\n',
  };
  const named = Object.entries(files).map(([name, text]) => [
    `example.org/words@${version}/${name}`,
    Buffer.from(text),
  ]);
  const h1 = (entries) =>
    `h1:${createHash("sha256")
      .update(entries.map(([name, text]) => `${sha256(text)}  ${name}\n`).join(""))
      .digest("base64")}`;
  const stem = `/go/example.org/words/@v/${version}`;
  served[`${stem}.info`] = JSON.stringify({ Version: version });
  served[`${stem}.mod`] = files["go.mod"];
  served[`${stem}.zip`] = zipSync(Object.fromEntries(named));
  return `example.org/words ${version} ${h1(named)}\nexample.org/words ${version}/go.mod ${h1([["go.mod", files["go.mod"]]])}\n`;
}

const goModule = (version, sums) => ({
  "go.mod": `module example.org/say/v2\n\ngo 1.26\n\nrequire example.org/words ${version}\n`,
  "go.sum": sums,
  "cmd/say/main.go":
    'package main\nimport ("os"; "example.org/words")\nfunc main() { os.Stdout.WriteString(words.Greeting) }\n',
  "examples/demo/main.go": "package main\nfunc main() {}\n",
});

test("a Go module gets the Go that it asks for, its modules, and its cache", async () => {
  const { folder, text } = await init(projectWith(goModule("v1.0.0", publishModule("v1.0.0"))), { env });
  expect(text).toContain('products: [executableProduct("say", "say")]');

  delete served["/go/example.org/words/@v/v1.0.0.zip"];
  const script = join(folder, "build.sh");
  writeFileSync(script, readFileSync(script, "utf8").replace("go build", "go build -v"));
  const { last, out } = await built(folder, HOST, { env });
  expect(await output(last.tarball, "say")).toBe("hello");
  // With -v, go names each package that it compiles.
  expect(await logOf(last)).not.toMatch(/^(runtime|example\.org\/words)$/m);
  expect(manifestIn(out, "say.v0.1.0.json").builds[HOST].toolchain.goVersion).toMatch(/^1\.26\./);
  expect(await filesIn(last.tarball)).toContain("share/licenses/say-dependencies/example.org_words-v1.0.0/LICENSE");
  expect(sbomOf(last).components.find(({ purl }) => purl === "pkg:golang/example.org/words@v1.0.0").licenses).toEqual([
    { expression: "MIT" },
  ]);
});

test("a module that is not the locked one is refused", async () => {
  const sums = publishModule("v1.0.1").replace(/h1:.{4}/, "h1:AAAA");
  const { json } = await tryInit(projectWith(goModule("v1.0.1", sums)), { env });
  expect(json.error).toMatchObject({ code: "packages-failed", message: expect.stringContaining("checksum mismatch") });
});

test("Go's cache does not hide a change to a header that cgo includes", async () => {
  const project = projectWith({
    "go.mod": "module example.org/number\n\ngo 1.26\n",
    "main.go": 'package main\n// #include "c/number.h"\nimport "C"\nfunc main() { print(C.NUMBER) }\n',
    "c/number.h": "#define NUMBER 1\n",
  });
  const { folder } = await init(project);
  writeFileSync(join(project, "c/number.h"), "#define NUMBER 2\n");
  const { last } = await built(folder);
  expect((await run([join(await unpacked(last.tarball), "bin/number")])).stderr).toBe("2");
});
