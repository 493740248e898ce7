import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "@crossbake/core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  borrowingStore,
  build,
  built,
  HOST,
  MUSL,
  recipe,
  recipeFolder,
  storeWithoutSysroot,
} from "../support/builds.ts";
import { CLI, crossbake, folderWith, sh } from "../support/cli.ts";
import { freePort, HAS_NGINX, HAS_REDIS, startCache, startRedis } from "../support/daemons.ts";
import { NO_PROXY, serve } from "../support/server.ts";

const TOKEN = "secret";
const PROGRAM = { script: "mkdir -p $bindir; cc a.c -o $bindir/a", files: { "a.c": "int main(void) { return 0; }" } };
const withCache = ({ env }, url, token = TOKEN) => ({
  env: { ...env, ...NO_PROXY, CROSSBAKE_REMOTE_CACHE: url, CROSSBAKE_REMOTE_CACHE_TOKEN: token },
});

describe.runIf(HAS_NGINX)("a remote cache", () => {
  test("gives another store its builds, sources and shards, and damage costs only a warning", async () => {
    const { url, folder } = await startCache(TOKEN);
    const data = `data for ${url}`;
    const origin = await serve((_, response) => response.end(data));
    const sources = [
      { type: "file", url: `${origin.url}/data`, sha256: sha256(data) },
      { type: "directory", path: "src" },
    ];
    const demo = recipeFolder({ sources, script: PROGRAM.script }, PROGRAM.files);
    const first = await built(demo, MUSL, withCache(await borrowingStore(), url));

    const reader = withCache(await storeWithoutSysroot(), url, "");
    const words = ["--remote-cache-read-only"];
    expect(JSON.parse((await crossbake(["plan", demo, "--platforms", MUSL], reader)).stdout).stages).toEqual([]);
    expect((await built(demo, MUSL, { ...reader, words })).last).toMatchObject({
      status: "cached",
      sha256: first.last.sha256,
    });
    const forced = await built(demo, MUSL, { ...reader, words: [...words, "--force"] });
    expect([forced.last.sha256, origin.requests]).toEqual([first.last.sha256, ["/data"]]);
    expect(forced.stderr).toContain(`Fetching the shard sysroot-${MUSL} from the remote cache`);
    expect(forced.stderr).not.toMatch(/Making the shard|warning/);

    const blob = join(folder, "cas", first.last.sha256);
    writeFileSync(blob, "damaged");
    const healed = await built(demo, MUSL, withCache(await borrowingStore(), url));
    expect([healed.last.status, healed.stderr]).toEqual(["built", expect.stringContaining("holds a damaged file")]);
    expect(sha256(readFileSync(blob))).toBe(first.last.sha256);
    for (const name of readdirSync(join(folder, "ac"))) writeFileSync(join(folder, "ac", name), "<html>");
    const unread = await built(demo, MUSL, { ...withCache(await borrowingStore(), url), words });
    expect([unread.last.status, unread.stderr]).toEqual(["built", expect.stringContaining("could not be read")]);
  });

  test("that refuses the token, or is down, costs one warning", async () => {
    const { url, folder } = await startCache(TOKEN);
    for (const options of [withCache({}, url, "wrong"), withCache({}, `http://127.0.0.1:${await freePort()}`)]) {
      expect((await built(recipeFolder(), HOST, options)).stderr.match(/^warning/gm)).toHaveLength(1);
    }
    expect(existsSync(folder)).toBe(false);
  });
});

test.runIf(HAS_NGINX && HAS_REDIS)(
  "two workers build a graph to the local hashes, although one is killed in mid-build",
  async () => {
    const [{ url }, queue] = [await startCache(TOKEN), await startRedis()];
    const root = folderWith({ "top/src/a.c": PROGRAM.files["a.c"], "base/repository/note": "text" });
    const commit = await sh(
      join(root, "base/repository"),
      "git init -q; git add .; git -c user.name=t -c user.email=t@t.invalid commit -qm m; git rev-parse HEAD",
    );
    const write = (folder, fields) =>
      writeFileSync(join(root, folder, "build_tarballs.json"), JSON.stringify(recipe(fields)));
    write("base", {
      name: "Base",
      sources: [{ type: "git", url: "repository", commit: commit.trim() }],
      script: "echo started; sleep 2; git -C repository log >$prefix/log",
    });
    write("top", {
      sources: [{ type: "directory", path: "src" }],
      dependencies: [{ type: "link", name: "Base" }],
      script: `${PROGRAM.script}; cp $prefix/log $prefix/copy`,
    });
    const local = await built(join(root, "top"), `${HOST},${MUSL}`);

    const logs = ["", ""];
    for (const index of [0, 1]) {
      const { env } = withCache(await borrowingStore(), url);
      const worker = spawn(process.execPath, [CLI, "worker", "--queue", queue, "--remote-cache", url], {
        env: { ...process.env, ...env },
      });
      onTestFinished(() => worker.kill("SIGKILL"));
      worker.stderr.on("data", (text) => {
        logs[index] += text;
        if (index === 0 && /: script/.test(text)) worker.kill("SIGKILL");
      });
    }
    await vi.waitFor(() => expect(logs.join().match(/Joining the queue/g)).toHaveLength(2), 120_000);
    // The submitter has no shards, and no way to start a sandbox.
    const submitter = withCache({ env: { CROSSBAKE_HOME: folderWith(), CROSSBAKE_RUNNER: "none" } }, url);
    const queued = await built(join(root, "top"), `${HOST},${MUSL}`, {
      ...submitter,
      words: ["--queue", queue, "--verbose"],
    });
    const hashes = ({ builds }) => builds.map(({ status, sha256 }) => [status, sha256]);
    expect(hashes(queued)).toEqual(hashes(local));
    expect([logs[0].includes(": script"), logs[1].match(/(Base|Demo) \S+: done/g).length]).toEqual([true, 4]);
    expect(queued.stderr).toContain(`[Base ${HOST}] started`);
    const failed = await build(recipeFolder({ script: "echo reason; false" }), HOST, {
      ...submitter,
      words: ["--queue", queue],
    });
    expect([failed.status, failed.last.error.message]).toEqual([1, expect.stringMatching(/line 1[\s\S]*reason/)]);
  },
);

test("plan lists what is not cached, in stages", async () => {
  const cwd = folderWith({
    "recipes/base/build_tarballs.json": recipe({ name: "Base", platforms: [HOST, MUSL] }),
    "recipes/to $p/build_tarballs.json": recipe({
      platforms: [HOST, MUSL],
      dependencies: [{ type: "link", name: "Base" }],
    }),
  });
  const plan = async (format) =>
    JSON.parse((await crossbake(["plan", "recipes/to $p", "--format", format], { cwd })).stdout);
  const names = ({ stages }) => stages.map((stage) => stage.map(({ recipe, triplet }) => `${recipe} ${triplet}`));
  expect(names(await plan("json"))).toEqual([
    [`Base ${HOST}`, `Base ${MUSL}`],
    [`Demo ${HOST}`, `Demo ${MUSL}`],
  ]);
  await built("base", HOST, { cwd });
  expect(names(await plan("json"))).toEqual([[`Demo ${HOST}`, `Base ${MUSL}`], [`Demo ${MUSL}`]]);
  expect((await plan("github")).stages[1].include).toMatchObject([
    { file: "./recipes/to $p/build_tarballs.json", triplet: MUSL },
  ]);
  expect((await plan("buildkite")).steps.slice(2)).toMatchObject([
    "wait",
    { command: `npx crossbake build './recipes/to $$p/build_tarballs.json' ${MUSL}` },
  ]);
});

test.each([
  ["#embed", "", 'const char t[] = {\n#embed "data"\n, 0};', (text) => text],
  [".incbin", "-MD", '__asm__(".data; t: .incbin \\"data\\"; .byte 0; .text"); extern char t[];', (text) => text],
  [
    ".include",
    "",
    '__asm__(".data; t: .include \\"data\\"\\n.text"); extern char t[];',
    (text) => `.asciz "${text}"\n`,
  ],
  ["a system header", "-MMD -isystem .", "#include <data>", (text) => `const char t[] = "${text}";`],
])("the compiler cache does not hide a change to what C takes by %s", async (_, flags, code, dataOf) => {
  const script = `cc -std=c23 ${flags} -c a.c; cc a.o -o a; echo "says $(./a)"`;
  const folder = recipeFolder({ script }, { "a.c": `${code}\nint puts(const char *); int main() { puts(t); }\n` });
  for (const text of ["one", "two"]) {
    writeFileSync(join(folder, "src/data"), dataOf(text));
    expect((await built(folder, HOST, { words: ["--verbose"] })).stderr).toContain(`says ${text}`);
  }
});

test("the compiler cache serves a recipe again, and notices a header that hides another", async () => {
  const files = {
    "a.cpp": '#include "value.h"\nint value = VALUE;',
    "late/value.h": "#define VALUE 1",
    "early/other.h": "",
  };
  const compile =
    "c++ -Iearly -Ilate -MD -c a.cpp -o $prefix/a.o; rm $prefix/a.d; ccache --print-stats | grep direct_cache_hit";
  const folder = recipeFolder({}, files);
  const attempt = async (script) => {
    writeFileSync(
      join(folder, "build_tarballs.json"),
      JSON.stringify(recipe({ script, compilers: ["c", "c++"], sources: [{ type: "directory", path: "src" }] })),
    );
    const { last, stderr } = await built(folder, HOST, { words: ["--verbose"] });
    return [last.sha256, /direct_cache_hit\s+(\d+)/.exec(stderr)[1]];
  };
  const [first] = await attempt(compile);
  expect(await attempt(compile)).toEqual([first, "1"]);
  expect(await attempt(`echo '#define VALUE 2' >early/value.h; ${compile}`)).toEqual([
    expect.not.stringMatching(first),
    "1",
  ]);
});
