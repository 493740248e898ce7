import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { build, built, filesIn, HOST, recipe, recipeFolder, unpacked } from "./support/builds.ts";
import { crossbake, folderWith, run } from "./support/cli.ts";
import { onTerminal } from "./support/terminal.ts";

const ARM = "aarch64-linux-gnu";

describe("a recipe's test", () => {
  const broken = {
    script: "mkdir $libdir; cc -shared add.c -o $libdir/libadd.so",
    test: "cc check.c -ladd -o check\nrun_target ./check",
    products: [{ type: "library", names: ["libadd"], variable: "libadd" }],
  };
  // Sound to every reader of binaries, and right on x86, where char is signed.
  const files = {
    "add.c": "int add(char a, int b) { return a + b; }",
    "check.c": "int add(char, int); int main(void) { return add(-1, 1) != 0; }",
  };

  test("catches a library that the audit passes, and leaves no tarball", async () => {
    const { builds, out, status } = await build(recipeFolder(broken, files), `${HOST},${ARM}`);
    expect(builds.map(({ test }) => test)).toEqual(["passed", "failed"]);
    expect(builds[1].findings.filter(({ severity }) => severity !== "fixed")).toEqual([]);
    expect([status, builds[1].error.message]).toEqual([
      1,
      expect.stringContaining("The test failed with status 1 at line 2"),
    ]);
    expect(readdirSync(out).filter((name) => name.includes(ARM))).toEqual([]);
  });

  test("can be skipped, which a later run does not take for passed", async () => {
    const folder = recipeFolder(broken, files);
    expect((await built(folder, ARM, { words: ["--skip-test"] })).last.test).toBe("skipped");
    expect((await build(folder, ARM)).last.test).toBe("failed");
  });

  test("sees the tarball at another prefix, and nothing that the script left", async () => {
    const script = "touch left /usr/left; echo $prefix >$prefix/where";
    const test =
      '[ "$(cat $prefix/where)" != $prefix ]; [ ! -e "$(cat $prefix/where)" ]; [ ! -e left ]; [ ! -e /usr/left ]';
    expect((await built(recipeFolder({ script, test }))).last.test).toBe("passed");
  });

  test("has time limits", async () => {
    const slow = await build(recipeFolder({ test: "sleep 1000" }), HOST, { env: { CROSSBAKE_TEST_TIMEOUT: "1" } });
    expect(slow.last.error).toMatchObject({
      code: "test-failed",
      message: expect.stringContaining("CROSSBAKE_TEST_TIMEOUT"),
    });
    const one = await build(recipeFolder({ test: "RUN_TARGET_TIMEOUT=1 run_target /usr/bin/sleep 1000" }));
    expect(one.last.error.message).toContain("was stopped after 1 s");
  });
});

test("emulate lets CMake and Meson run target programs, and nothing else does", async () => {
  const files = {
    "size.c": "int main(void) { return sizeof(long); }",
    "CMakeLists.txt":
      "cmake_minimum_required(VERSION 3.20)\nproject(p C)\ntry_run(SIZE OK ${CMAKE_BINARY_DIR} ${CMAKE_SOURCE_DIR}/size.c)\nfile(WRITE $ENV{prefix}/size ${SIZE})",
    "meson.build": "project('p', 'c')\nassert(meson.get_compiler('c').run(files('size.c')).returncode() == 4)",
  };
  const script = "cmake -B c --toolchain $CMAKE_TARGET_TOOLCHAIN; meson setup m --cross-file $MESON_TARGET_TOOLCHAIN";
  const { last } = await built(recipeFolder({ script, emulate: true }, files), "armv7l-linux-musleabihf");
  expect(readFileSync(join(await unpacked(last.tarball), "size"), "utf8")).toBe("4");
  expect(
    (await build(recipeFolder({ script: "cc size.c; run_target ./a.out" }, files), ARM)).last.error.message,
  ).toContain("emulate: true");
});

test("shell runs a command on the current folder, with its input and status", async () => {
  const cwd = folderWith();
  const words = ["shell", ARM, "--compilers", "c", "--", "sh", "-c", 'cat >"$0"; echo $target; exit 7', "a b;$(c)"];
  expect(await crossbake(words, { cwd, input: "text" })).toMatchObject({ status: 7, stdout: `${ARM}\n` });
  expect(readFileSync(join(cwd, "a b;$(c)"), "utf8")).toBe("text");
});

describe("on a terminal", () => {
  const debug = (fields, option = "--debug") =>
    onTerminal(["build", option, recipeFolder(fields), HOST, "--out", folderWith()]);

  test("--debug drops into a failed script, with its variables, folder, files and history", async () => {
    const terminal = debug({
      script: "mkdir deep; cd deep; plain=one; export exported=two; echo three >/usr/note\nfalse",
    });
    await terminal.expect(/at line 2: false[\s\S]*crossbake:x86_64-linux-gnu:\/workspace\/srcdir\/deep # /);
    terminal.type("echo =$plain=$exported=$(cat /usr/note)=; history | grep -c 'mkdir dee[p]'\r");
    await terminal.expect(/=one=two=three=\s+1\s/);
    // Job control: Ctrl-C ends the command, and neither the shell nor Crossbake.
    terminal.type("sh -c 'echo started$((1 + 1)); sleep 1000'\r");
    await terminal.expect(/started2/);
    terminal.type("\x03");
    await terminal.expect(/deep # /);
    terminal.type("exit\r");
    expect(await terminal.ended).toBe(1);
  });

  test("--debug opens after a product failure too", async () => {
    const terminal = debug({
      script: "touch $prefix/there",
      products: [{ type: "file", names: ["absent"], variable: "a" }],
    });
    await terminal.expect(/absent was not found[\s\S]*srcdir # /);
    terminal.type("ls $prefix; exit\r");
    await terminal.expect(/there/);
    expect(await terminal.ended).toBe(1);
  });

  test.each([
    ["begin", "no"],
    ["end", "yes"],
  ])("--debug=%s opens a shell, and the build goes on", async (when, ran) => {
    const terminal = debug({ script: "touch ran" }, `--debug=${when}`);
    await terminal.expect(/srcdir # /);
    terminal.type("echo ran=$([ -e ran ] && echo yes || echo no); exit\r");
    expect((await terminal.expect(/ran=(yes|no)/))[1]).toBe(ran);
    expect(await terminal.ended).toBe(0);
  });
});

test("a recipe whose source holds the output folder and ignored files is cached the second time", async () => {
  const sources = [{ type: "directory", path: ".", ignore: [".env"] }];
  const folder = folderWith({ "build_tarballs.json": recipe({ script: "ls -A >$prefix/seen", sources }) });
  const out = join(folder, "build", "products");
  await built(folder, HOST, { out });
  writeFileSync(join(folder, ".env"), "secret");
  expect((await built(folder, HOST, { out })).last.status).toBe("cached");
  const { last } = await built(folder, HOST, { out, words: ["--force"] });
  expect(readFileSync(join(await unpacked(last.tarball), "seen"), "utf8")).toBe("build_tarballs.json\n");
});

describe("dev", () => {
  const tree = {
    Makefile: "all: $(patsubst %.c,%.o,$(wildcard *.c))\n%.o: %.c\n\t@echo compiling $<; $(CC) -c $< -o $@",
    "a.c": "int a;",
    "b.c": "int b;",
  };
  const archived = async () => {
    const cwd = folderWith({ "demo-1.0/Makefile": "all:\n\tfalse" });
    const sha256 = (await run(["sh", "-c", "tar -cf demo.tar demo-1.0; sha256sum demo.tar"], { cwd })).stdout.slice(
      0,
      64,
    );
    const script = "cd demo-1.0; mkdir build; make; ls *.c >$prefix/sources; cp a.c $prefix";
    writeFileSync(
      join(cwd, "build_tarballs.json"),
      JSON.stringify(recipe({ script, sources: [{ type: "archive", url: "demo.tar", sha256 }] })),
    );
    return cwd;
  };
  const dev = async (folder, source, options) => {
    const { json, stderr } = await crossbake(
      ["dev", folder, HOST, "--source", source, "--json", "--verbose", "--out", folderWith()],
      options,
    );
    expect(json.error).toBeUndefined();
    const read = async (name) => readFileSync(join(await unpacked(json.builds[0].tarball), name), "utf8");
    return { compiled: stderr.match(/(?<=compiling )\S+/g) ?? [], read, tarball: json.builds[0].tarball };
  };

  test("compiles only what changed in a working tree, which it never writes to", async () => {
    const [folder, source] = [await archived(), folderWith(tree)];
    expect((await dev(folder, source)).compiled).toEqual(["a.c", "b.c"]);
    expect((await dev(folder, source)).compiled).toEqual([]);
    writeFileSync(join(source, "a.c"), "int A;");
    rmSync(join(source, "b.c"));
    const third = await dev(folder, source);
    expect([third.compiled, await third.read("sources")]).toEqual([["a.c"], "a.c\n"]);
    expect(readdirSync(source)).toEqual(["Makefile", "a.c"]);
    expect(await filesIn(third.tarball)).toContain("a.c");
  });

  test("remakes once an object that the author's own make left in the working tree", async () => {
    const [folder, source] = [await archived(), folderWith(tree)];
    expect((await run(["make", "a.o"], { cwd: source })).status).toBe(0);
    expect((await dev(folder, source)).compiled).toEqual(["a.c", "b.c"]);
    expect((await dev(folder, source)).compiled).toEqual([]);
  });

  test("takes a commit, of the current or a bare repository", async () => {
    const [folder, cwd, bare] = [await archived(), folderWith(tree), folderWith()];
    const commit = "git -c user.name=t -c user.email=t@t.invalid commit -qam";
    const history = `git init -q; git add .; ${commit} one; git tag v1; echo 'int second;' >a.c; ${commit} two; git clone -q --bare . "$0"; echo dirty >a.c`;
    await run(["sh", "-ec", history, bare], { cwd });
    expect(await (await dev(folder, "v1", { cwd })).read("a.c")).toBe("int a;");
    const head = await dev(folder, bare);
    expect([head.compiled, await head.read("a.c")]).toEqual([["a.c"], "int second;\n"]);
    expect(await (await dev(folder, `${bare}#HEAD~1`)).read("a.c")).toBe("int a;");
    expect((await crossbake(["dev", folder, HOST, "--source", "v9", "--json"], { cwd })).json.error.code).toBe(
      "source-not-found",
    );
  });
});
