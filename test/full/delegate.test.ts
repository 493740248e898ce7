// The path that macOS, Windows and ARM take, forced on Linux and run by Podman.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { isOnPath, shippedPath } from "@crossbake/core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { defaultHome } from "../../packages/store/src/layout.ts";
import { build, built, filesIn, fixture, HOST, recipe, recipeFolder } from "../support/builds.ts";
import { CLI, crossbake, folderWith, run, sh } from "../support/cli.ts";
import { onTerminal } from "../support/terminal.ts";

const ENGINE = isOnPath("runc") ? "podman --runtime runc" : "podman";
// The usual store stands in for the volume, so that no shard is made twice.
const env = {
  CROSSBAKE_RUNNER: "delegate",
  CROSSBAKE_CONTAINER_ENGINE: ENGINE,
  CROSSBAKE_DELEGATE_STORE: defaultHome(),
};

async function containersWith(mark) {
  const { stdout } = await run(["podman", "ps", "--all", "--quiet"]);
  const details = await Promise.all((stdout.match(/\S+/g) ?? []).map((id) => run(["podman", "inspect", id])));
  return details.filter(({ stdout }) => stdout.includes(mark));
}

/** Starts a shell that does not end, and waits until it runs. */
async function endless(variables) {
  const cwd = folderWith();
  const words = [CLI, "shell", HOST, "--compilers", "c", "--", "sh", "-c", "echo started; sleep 600"];
  const child = spawn(process.execPath, words, {
    cwd,
    env: { ...process.env, ...variables },
    stdio: ["ignore", "pipe", "ignore"],
  });
  await once(child.stdout, "data");
  expect(await containersWith(cwd)).toHaveLength(1);
  return { child, cwd };
}

describe.runIf(isOnPath("podman"))("through Podman", () => {
  test("bzip2 has the same bytes and the same report as without", async () => {
    const out = folderWith();
    const { timings: _, status: __, ...direct } = (await built("bzip2", HOST, { out })).last;
    expect((await built("bzip2", HOST, { out, env, words: ["--force"] })).last).toMatchObject({
      ...direct,
      status: "built",
    });
  });

  test("why and verify go there too, and the host's store is no part of a source", async () => {
    const sources = [{ type: "directory", path: "." }];
    const cwd = folderWith({ "build_tarballs.json": recipe({ sources, script: "test ! -e store" }) });
    const options = { cwd, env: { ...env, CROSSBAKE_HOME: join(cwd, "store") } };
    await built(".", HOST, { ...options, out: "products" });
    expect((await crossbake(["why", ".", HOST, "--json"], options)).json.builds).toMatchObject([{ cached: true }]);
    const { json } = await crossbake(["verify", "products/Demo.v1.0.0.json", "--json"], options);
    expect(json.builds).toMatchObject([{ status: "identical" }]);
  });

  test("a recipe and its dependency are read on the host, and a folder source goes in as git sees it", async () => {
    const script = `cat kept forced >$prefix/$NAME; test ! -e ignored; test -f $libdir/libgreet.so`;
    const dependencies = [{ type: "build", name: "Greeter", path: fixture("greeter") }];
    const sources = [{ type: "directory", path: '../a, "b"', ignore: "git" }];
    const cwd = folderWith({
      "node_modules/only-here/index.js": "exports.name = process.env.ONLY_ON_THE_HOST;",
      "recipe/build_tarballs.ts": `import { name } from "only-here";
        const recipe = ${JSON.stringify(recipe({ script, sources, dependencies }))};
        export default { ...recipe, script: recipe.script.replace("$NAME", name) };`,
      ".gitignore": "ignored\nforced\n",
      ...Object.fromEntries(["kept", "ignored", "forced"].map((name) => [`a, "b"/${name}`, name])),
    });
    await sh(cwd, "git init -q; git add -f a*/forced");
    const { last } = await built("recipe", "host", { cwd, out: "new/out", env: { ...env, ONLY_ON_THE_HOST: "seen" } });
    expect(last.tarball).toBe(join(cwd, "new/out", `Demo.v1.0.0.${HOST}.tar.gz`));
    expect(await filesIn(last.tarball)).toContain("seen");
  });

  test("a failing script gives the same status and error, and a log on the host", async () => {
    const folder = recipeFolder({ script: "echo the-cause; exit 9" });
    const delegated = await build(folder, HOST, { env });
    expect(readFileSync(/log is in (\S+)/.exec(delegated.json.error.hint)[1], "utf8")).toContain("the-cause");
    const direct = await build(folder);
    expect([delegated.status, delegated.json.error]).toEqual([1, direct.json.error]);
  });

  test("an output folder that is a file is refused", async () => {
    const { status, json } = await build(recipeFolder({}), HOST, { env, out: join(folderWith({ file: "" }), "file") });
    expect([status, json.error.message]).toEqual([2, expect.stringContaining("is not a folder")]);
  });

  test("shell has its command's input, output and status", async () => {
    const words = ["shell", HOST, "--compilers", "c", "--", "sh", "-c", "cat; echo bad >&2; exit 125"];
    const result = await crossbake(words, { cwd: folderWith(), env, input: "text" });
    expect(result).toMatchObject({ status: 125, stdout: "text", stderr: expect.stringMatching(/bad\n$/) });
  });

  test("other commands leave standard input to the caller's loop", async () => {
    const words = ["sh", "-c", '"$@" >&2; cat', "sh", process.execPath, CLI, "shards", "list", HOST];
    expect((await run(words, { env, input: "next" })).stdout).toBe("next");
  });

  test("init writes a recipe, and dev builds another folder with it", async () => {
    const makefile = "install:\n\tmkdir -p $(PREFIX)/share; cp note $(PREFIX)/share\n";
    const files = (name) => [
      [`${name}/Makefile`, makefile],
      [`${name}/LICENSE`, "free"],
      [`${name}/note`, name],
    ];
    const cwd = folderWith(Object.fromEntries([...files("tool"), ...files("other")]));
    expect((await crossbake(["init", "tool", "--yes", "--out", "r", "--json"], { cwd, env })).json).toMatchObject({
      ok: true,
    });
    const { json } = await crossbake(["dev", "r", HOST, "--source", "other", "--json"], { cwd, env });
    expect(await sh(cwd, 'tar -xOf "$0" share/note', json.builds[0].tarball)).toBe("other");
  });

  test("buildTarballs takes the same way", async () => {
    const cwd = folderWith();
    const program = `import { buildTarballs } from ${JSON.stringify(shippedPath("dist/index.js"))};
      const recipe = ${JSON.stringify(recipe({ platforms: [HOST] }))};
      console.log(JSON.stringify(await buildTarballs(recipe, { skipTest: true }).catch(({ code }) => code)));`;
    const call = (variables) => run([process.execPath, "--input-type=module", "-e", program], { cwd, env: variables });
    const { stdout, stderr } = await call(env);
    expect([existsSync(JSON.parse(stdout).builds[0].tarball), stderr]).toEqual([true, ""]);
    expect((await call({ ...env, CROSSBAKE_CONTAINER_ENGINE: "false" })).stdout).toBe('"no-sandbox"\n');
  });

  test.runIf(process.getuid() === 0)("under an engine that runs as root, new files go to the user", async () => {
    // What such an engine shows of an ordinary user's Crossbake: a session folder that is not root's.
    const engine = `#!/bin/sh\nfor word; do [ ! -f "$word/order.json" ] || chown 1234:1235 "$word"; done\nexec ${ENGINE} "$@"\n`;
    const [program, cwd] = [join(folderWith({ engine }), "engine"), folderWith()];
    chmodSync(program, 0o755);
    const words = ["shell", HOST, "--compilers", "c", "--", "sh", "-c", "mkdir d; touch d/f"];
    await crossbake(words, { cwd, env: { ...env, CROSSBAKE_CONTAINER_ENGINE: program } });
    for (const path of ["d", "d/f"]) expect(statSync(join(cwd, path))).toMatchObject({ uid: 1234, gid: 1235 });
  });

  test("a script that has the network finds certificates", async () => {
    const words = ["shell", HOST, "--compilers", "c", "--network", "--", "cat", "/etc/ssl/certs/ca-certificates.crt"];
    expect((await crossbake(words, { cwd: folderWith(), env })).stdout).toContain("BEGIN CERTIFICATE");
  });

  test("doctor names the engine, and the store is a volume", async () => {
    const volume = `crossbake-test-${randomUUID()}`;
    onTestFinished(() => run(["podman", "volume", "rm", volume]));
    const { json } = await crossbake(["doctor", "--json"], { env: { ...env, CROSSBAKE_DELEGATE_STORE: volume } });
    expect(json).toMatchObject({ ok: true, runner: "delegate", mirror: { status: "ok" } });
    expect(json.checks[1].detail).toBe(`${ENGINE} runs the Linux side, whose store is the volume ${volume}.`);
    const { stdout } = await run(["podman", "volume", "inspect", "--format", "{{.Mountpoint}}", volume]);
    expect(readdirSync(join(stdout.trim(), "entries"))).toContain("tools");
  });

  test("Ctrl-C ends it as it does on Linux, after the container", async () => {
    const { child, cwd } = await endless(env);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(await containersWith(cwd)).toEqual([]);
  });

  test("on a terminal, --debug opens a shell, and Ctrl-C ends a build", async () => {
    const out = ["--out", folderWith()];
    const debugging = onTerminal(["build", recipeFolder({ script: "kept=42; false" }), HOST, "--debug", ...out], {
      env,
    });
    await debugging.expect(/Opening a shell/);
    debugging.type("echo $((kept + 1))-$target; exit\n");
    await debugging.expect(new RegExp(`43-${HOST}`));
    expect(await debugging.ended).toBe(1);

    const folder = recipeFolder({ script: "echo $((6 * 7))-started; sleep 600" });
    const building = onTerminal(["build", folder, HOST, "--verbose", ...out], { env });
    await building.expect(/42-started/);
    building.type("\x03");
    expect([await building.ended, await containersWith(folder)]).toEqual([130, []]);
  });

  test.for(["delegate", "container"])("a kill leaves no container of the %s runner", async (runner) => {
    const { child, cwd } = await endless({ ...env, CROSSBAKE_RUNNER: runner });
    child.kill("SIGKILL");
    await vi.waitFor(async () => expect(await containersWith(cwd)).toEqual([]), { timeout: 60_000, interval: 500 });
  });
});

test("with no engine, build and doctor say what to install, and what needs no sandbox still runs", async () => {
  const bare = { CROSSBAKE_RUNNER: "delegate", CROSSBAKE_CONTAINER_ENGINE: "", PATH: folderWith() };
  const { status, json } = await build(recipeFolder({}), HOST, { env: bare });
  expect([status, json.error.code, json.error.hint]).toEqual([
    3,
    "no-sandbox",
    expect.stringContaining("Docker or Podman"),
  ]);
  const doctor = await crossbake(["doctor"], { env: bare });
  expect([doctor.status, doctor.stdout]).toEqual([3, expect.stringMatching(/delegate +problem/)]);
  for (const words of [["platforms"], ["cache", "info"], ["build", "zlib", "--meta-json"]]) {
    expect((await crossbake(words, { env: bare })).status).toBe(0);
  }
});
