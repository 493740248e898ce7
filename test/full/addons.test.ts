import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { build, built, HOST, MUSL, recipeFolder } from "../support/builds.ts";
import { crossbake, folderWith, sh } from "../support/cli.ts";
import { init, projectWith, tryInit } from "../support/projects.ts";

const WINDOWS = "x86_64-w64-mingw32";
const CXX_SOURCE = `#include <napi.h>
  #include <uv.h>
  #ifdef ON_WINDOWS
  #include <WinSock2.h>
  #include <endian.h>
  #include <stdint.h>
  struct Files { virtual void DeleteFile() = 0; };
  static_assert(__BYTE_ORDER == __LITTLE_ENDIAN && 1i64 << 40, "");
  #undef DeleteFile
  void Remove(Files &files) { files.DeleteFile(); DeleteFile("a"); }
  #endif
  static Napi::Value Half(const Napi::CallbackInfo &call) {
    try { throw std::to_string(uv_version() >> 16); } catch (const std::string &major) {
      return Napi::Number::New(call.Env(), call[0].As<Napi::Number>().DoubleValue() / (1 + std::stoi(major)));
    }
  }
  static Napi::Object Init(Napi::Env env, Napi::Object) { return Napi::Function::New(env, Half); }
  NODE_API_MODULE(half, Init)\n`;
const cSource = (body) => `#include <node_api.h>\nint absent(void);\nNAPI_MODULE_INIT() { ${body} return exports; }\n`;
const GYP = {
  target_name: "half",
  sources: ["half.cc"],
  dependencies: [`<!(node -p "require('node-addon-api').targets"):node_addon_api_except`],
  conditions: [
    [
      "OS=='win' and MSVS_VERSION",
      { include_dirs: ["old"], defines: ["ON_WINDOWS"], cflags: ["/utf-8", "/std:c++17"], libraries: ["Ws2_32.lib"] },
    ],
    [
      "OS=='mac'",
      { xcode_settings: { OTHER_CFLAGS: ["-arch x86_64", "-arch arm64"], MACOSX_DEPLOYMENT_TARGET: "10.7" } },
    ],
  ],
};
/** Under another name, as Electron and Bun have. */
const TEST = `program=/opt/node/bin/node
  [ -z "$exeext" ] || { program=/tmp/other.exe; cp /opt/node-windows/node.exe $program; }
  run_target $program -p 'require(process.argv[1])(5)' $prefix/lib/half.node </etc/hosts >result 2>&1
  grep 2.5 result`;
let [text, manifest, builds] = [];

beforeAll(async () => {
  const project = projectWith({
    "package.json": { name: "@acme/half", version: "1.0.0", devDependencies: { "node-addon-api": "^8", mocha: "*" } },
    "package-lock.json": { packages: { "node_modules/node-addon-api": { version: "8.3.0" } } },
    "binding.gyp": { targets: [GYP] },
    "half.cc": CXX_SOURCE,
    "old/stdint.h": "#error Only for Visual Studio 2008.\n",
    "build/Release/stale.node": "prebuilt",
  });
  const recipe = await init(project);
  text = recipe.text;
  const out = folderWith();
  await built(recipe.folder, `${MUSL},aarch64-apple-darwin`, { out });
  writeFileSync(
    join(recipe.folder, "build_tarballs.ts"),
    text.replace("scriptFile:", `test: ${JSON.stringify(TEST)}, $&`),
  );
  builds = (await built(recipe.folder, `${HOST},${WINDOWS}`, { out })).builds;
  manifest = join(out, "acme-half.v1.0.0.json");
});

test("the recipe pins the locked build dependencies alone, and takes nothing prebuilt", () => {
  expect(text.match(/npm:[^"]*/g)).toEqual(["npm:node-addon-api@8.3.0"]);
  expect(text).toContain('products: [nodeAddonProduct("half", "half")]');
});

test("a C++ addon stands alone, and works in Node under any name, on Linux and Windows", () => {
  expect(builds.map(({ test }) => test)).toEqual(["passed", "passed"]);
  const records = Object.values(JSON.parse(readFileSync(manifest, "utf8")).builds);
  expect(records.map(({ runtimes }) => runtimes)).toEqual([[], [], [], []]);
});

test("prebuilds have the names that node-gyp-build reads, and rivals are pointed out", async () => {
  const out = folderWith({
    "prebuilds/linux-x64/old.node": "",
    "package.json": { dependencies: { "node-gyp-build": "^3.3.0" } },
  });
  const { json, stderr } = await crossbake(["package", "prebuilds", manifest, "--out", out, "--json"]);
  expect(json.files.map(({ file }) => file.slice(`${out}/prebuilds/`.length))).toEqual([
    "darwin-arm64/node.napi.armv8.node",
    "linux-x64/node.napi.glibc.node",
    "linux-x64/node.napi.musl.node",
    "win32-x64/node.napi.node",
  ]);
  expect(stderr).toContain("old.node is from another build");
  expect(stderr).toContain("node-gyp-build ^3.3.0 cannot read");
});

test.each([
  ["node-gyp-build", 'require("node-gyp-build")(__dirname)', 1],
  ["bindings", 'require("bindings")("half")', 5],
  ["nothing", 'require("./build/Release/half")', 5],
])("the author's own package, which uses %s, installs and loads our addon", async (loader, expression, count) => {
  const from = folderWith({
    "package.json": {
      ...{ name: "@acme/half", version: "1.0.0", keywords: ["own"], files: ["index.js", "binding.gyp", "build"] },
      scripts: { install: loader === "node-gyp-build" ? loader : "node-gyp rebuild", prepack: "false" },
      dependencies: loader === "nothing" ? {} : { [loader]: "*" },
    },
    "index.js": `module.exports = ${expression};`,
    "binding.gyp": "not to be run",
    "build/Release/half.node": "stale",
  });
  const out = join(from, "build", "npm");
  for (const _again of [1, 2]) {
    const { json } = await crossbake(["package", "npm", manifest, "--from", from, "--out", out, "--json"]);
    expect(json.packages).toHaveLength(count);
  }
  const folders = readdirSync(out).filter((name) => /^half(-linux-x64)?$/.test(name));
  const script = `npm pack --silent "$0" "$@" >/dev/null
    npm install --silent --no-audit --prefer-offline --omit=optional ./*.tgz
    node -p 'require("@acme/half")(5) + require("@acme/half/package.json").keywords'`;
  expect(await sh(folderWith({ "package.json": {} }), script, ...folders.map((name) => join(out, name)))).toBe(
    "2.5own\n",
  );
});

test("a project of cmake-js builds from its own CMakeLists.txt", async () => {
  const project = projectWith({
    "package.json": { name: "small", version: "1.0.0", scripts: { install: "cmake-js compile" } },
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.15)\nproject(small C)
      add_library(small SHARED small.c \${CMAKE_JS_SRC})
      set_target_properties(small PROPERTIES PREFIX "" SUFFIX ".node")
      target_include_directories(small PRIVATE \${CMAKE_JS_INC})
      target_link_libraries(small \${CMAKE_JS_LIB})\n`,
    "small.c": cSource("napi_create_object(env, &exports);"),
  });
  const { builds } = await built((await init(project)).folder, `${HOST},${WINDOWS},aarch64-apple-darwin`);
  expect(builds.map(({ products }) => products.small)).toEqual(Array(3).fill("lib/small.node"));
});

test("the flags that Node's own settings add for POWER and s390x do not stop a build", async () => {
  const files = {
    "binding.gyp": JSON.stringify({ targets: [{ target_name: "it", sources: ["it.c"] }] }),
    "it.c": cSource(""),
  };
  const fields = { compilers: ["c", "node"], script: "node-gyp rebuild; install_addons build/Release" };
  const { builds } = await built(recipeFolder(fields, files), "powerpc64le-linux-gnu,s390x-linux-gnu");
  expect(builds.map(({ status }) => status)).toEqual(["built", "built"]);
});

test("an old node-addon-api, which clang refuses as it is, builds", async () => {
  const { text } = await init(
    projectWith({
      "package.json": { name: "old", version: "1.0.0", dependencies: { "node-addon-api": "3.2.1" } },
      "binding.gyp": {
        targets: [{ target_name: "old", sources: ["old.cc"], include_dirs: ["node_modules/node-addon-api"] }],
      },
      "old.cc": "#define NAPI_DISABLE_CPP_EXCEPTIONS\n#include <napi.h>\nNAPI_MODULE_INIT() { return exports; }\n",
    }),
  );
  expect(text).toContain('nodeAddonProduct("old"');
});

const V8_SOURCE =
  "void *_ZN2v87Isolate10GetCurrentEv(void); void *use(void) { return _ZN2v87Isolate10GetCurrentEv(); }\n";

test.each([
  ["for_node cc", cSource("absent();"), /does not load.*absent/],
  ["for_node cc", V8_SOURCE, /v8::Isolate::GetCurrent.*Only Node-API is supported/],
  ["cc", V8_SOURCE, /node-addon.*Only Node-API is supported/],
  ["cc", "int nothing;", /registers no module/],
])("a faulty addon from %s is refused: %#", async (compiler, source, message) => {
  const script = `${compiler} -c a.c; ${compiler} -shared a.o -o a.node; install_addons .`;
  const products = [{ type: "nodeAddon", names: ["a"], variable: "a" }];
  expect((await build(recipeFolder({ script, products }, { "a.c": source }))).json.error.message).toMatch(message);
});

test("the wizard tells an addon of V8 so before it builds", async () => {
  const { json } = await tryInit(projectWith({ "binding.gyp": "{}", "a.cc": "#include <nan.h>\n" }));
  expect(json.error.message).toBe("a.cc uses V8's API directly. Only Node-API is supported.");
});
