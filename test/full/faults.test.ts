import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "@crossbake/core";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import {
  borrowingStore,
  build,
  built,
  filesIn,
  HOST,
  inShell,
  MUSL,
  manifestIn,
  recipe,
  recipeFolder,
  storeWithoutSysroot,
  unpacked,
} from "../support/builds.ts";
import { CLI, crossbake, folderWith, run, sh } from "../support/cli.ts";
import { NO_PROXY, serve } from "../support/server.ts";
import { onTerminal } from "../support/terminal.ts";

const MAIN = { "a.c": "int main(void) { return 0; }" };
/** The processes whose command line or mounts name a folder. */
const usersOf = (folder) =>
  readdirSync("/proc").filter((pid) =>
    ["cmdline", "mountinfo"].some((name) => {
      try {
        return readFileSync(`/proc/${pid}/${name}`, "latin1").includes(folder);
      } catch {
        return false;
      }
    }),
  );

test("after SIGKILL at 30 seeded points, nothing is left running and the next run gives the same bytes", async () => {
  const data = Buffer.from("data ".repeat(400_000));
  const { url } = await serve(async (_, response) => {
    response.write(data.subarray(0, 1000));
    await sleep(100);
    response.end(data.subarray(1000));
  });
  const sources = [
    { type: "file", url: `${url}/data`, sha256: sha256(data) },
    { type: "directory", path: "src" },
  ];
  const folder = recipeFolder(
    { sources, script: "mkdir $bindir; cc a.c -o $bindir/a; cp data $prefix", test: "run_target a" },
    MAIN,
  );
  const expected = (await built(folder, MUSL, { env: NO_PROXY })).last.sha256;
  const [{ home, env }, out, prefix] = [await storeWithoutSysroot(), folderWith(), folderWith()];
  const building = ["build", folder, MUSL, "--out", out, "--force"];
  const installing = ["install", join(out, "Demo.v1.0.0.json"), "--prefix", prefix, "--platform", MUSL];
  // Each kill comes a seeded time after the line with which a step starts.
  const steps = [
    [building, /Downloading data/, 100],
    [building, /Making the shard/, 1500],
    [building, /: script/, 200],
    [building, /: package/, 100],
    [building, /: test/, 400],
    [installing, /Installing/, 60],
  ];
  for (const [index, [words, line, span]] of steps.entries()) {
    if (words === installing)
      expect((await built(folder, MUSL, { env: { ...env, ...NO_PROXY }, out })).last.sha256).toBe(expected);
    for (const delay of fc.sample(fc.nat(span), { seed: index, numRuns: 5 })) {
      const child = spawn(process.execPath, [CLI, ...words], { env: { ...process.env, ...env, ...NO_PROXY } });
      child.stderr.on("data", (text) => line.test(text) && setTimeout(() => child.kill("SIGKILL"), delay));
      const [status] = await once(child, "close");
      expect([0, null]).toContain(status);
      await vi.waitFor(() => expect(usersOf(home)).toEqual([]), 20_000);
    }
  }
  expect((await crossbake(installing, { env })).status).toBe(0);
  expect(readFileSync(join(prefix, "data"))).toEqual(data);
  expect((await crossbake(["uninstall", "Demo", "--prefix", prefix], { env })).status).toBe(0);
  expect([readdirSync(prefix), readdirSync(join(home, "runs"))]).toEqual([[], []]);
  await sh(out, "sha256sum --check SHA256SUMS");
});

test.runIf(process.getuid() === 0)("SIGKILL leaves no mount and no loop device", async () => {
  const { home, env } = await borrowingStore();
  const words = [
    CLI,
    "build",
    recipeFolder({ script: "echo running; sleep 1000" }),
    HOST,
    "--verbose",
    "--out",
    folderWith(),
  ];
  const child = spawn(process.execPath, words, { env: { ...process.env, ...env, CROSSBAKE_MOUNT: "kernel" } });
  await new Promise((resolve) => child.stderr.on("data", (text) => /\] running/.test(text) && resolve()));
  const loops = () => readdirSync("/sys/block").filter((name) => existsSync(`/sys/block/${name}/loop`));
  const own = usersOf(home).flatMap(
    (pid) => readFileSync(`/proc/${pid}/mountinfo`, "latin1").match(/(?<=squashfs \/dev\/)loop\d+/g) ?? [],
  );
  expect(own.length).toBeGreaterThan(0);
  child.kill("SIGKILL");
  await vi.waitFor(
    () => expect([usersOf(home), loops().filter((name) => own.includes(name))]).toEqual([[], []]),
    120_000,
  );
});

test("Ctrl-C ends a build and its script", async () => {
  const { home, env } = await borrowingStore();
  const terminal = onTerminal(
    [
      "build",
      recipeFolder({ script: "trap '' INT; echo running; sleep 1000" }),
      HOST,
      "--verbose",
      "--out",
      folderWith(),
    ],
    { env },
  );
  await terminal.expect(/\] running/);
  terminal.type("\x03");
  expect(await terminal.ended).not.toBe(0);
  await vi.waitFor(() => expect(usersOf(home)).toEqual([]), 20_000);
});

test("a full disk is named, and earlier outputs stay whole", async () => {
  const [small, large, out] = [
    recipeFolder(),
    recipeFolder({ script: "head -c 2M /dev/urandom >$prefix/noise" }),
    folderWith(),
  ];
  const script = `mount -t tmpfs -o size=1m none "$0"; "$1" "$2" build "$3" host --out "$0" >&2
    "$1" "$2" build "$4" host --out "$0" --json; cd "$0"; sha256sum --check SHA256SUMS >&2 && ls -A >&2`;
  const { status, stdout, stderr } = await run([
    "unshare",
    "--user",
    "--map-root-user",
    "--mount",
    "sh",
    "-c",
    script,
    out,
    process.execPath,
    CLI,
    small,
    large,
  ]);
  expect([status, JSON.parse(stdout).error.code, /partial/.test(stderr.split("OK").at(-1))]).toEqual([
    0,
    "disk-full",
    false,
  ]);
});

test("eight runs and a prune on one store and one --out all succeed, and make each shard once", async () => {
  const [{ env }, out] = [await storeWithoutSysroot(), folderWith()];
  const folder = recipeFolder({ script: "mkdir $bindir; cc a.c -o $bindir/a" }, MAIN);
  const triplets = Array.from({ length: 8 }, (_, index) => `${MUSL}-run+${index % 6}`);
  const runs = Promise.all(triplets.map((triplet) => built(folder, triplet, { env, out })));
  await vi.waitFor(() => expect(existsSync(join(out, "SHA256SUMS"))).toBe(true), 600_000);
  expect((await crossbake(["cache", "prune", "--all"], { env })).status).toBe(0);
  expect((await runs).flatMap(({ stderr }) => stderr.match(/Making the shard .*\.\.\./g) ?? [])).toEqual([
    `Making the shard sysroot-${MUSL}...`,
  ]);
  expect(Object.keys(manifestIn(out).builds)).toHaveLength(6);
  await sh(out, "sha256sum --check SHA256SUMS");
});

describe("a script", () => {
  test("sees nothing of the host, and changes nothing outside its workspace", async () => {
    const secret = folderWith({ secret: "" });
    const { port, requests } = await serve((_, response) => response.end());
    const script = `no() { if "$@" 2>/dev/null; then echo "possible: $*"; exit 1; fi; }
      no ls ${secret}; no grep -qa HOST_SECRET /proc/*/environ; no grep -qa crossbake.js /proc/[0-9]*/comm
      no bash -c 'echo GET / >/dev/tcp/127.0.0.1/${port}'; no bash -c ': </dev/tty'
      no touch /opt/crossbake/planted; no mknod /tmp/disk b 8 0; no test -w /proc/sysrq-trigger
      no python3 -c 'import ctypes; exit(ctypes.CDLL(None).umount2(b"/opt/crossbake", 2))'
      echo ruined >>/usr/include/stdio.h; chmod 4755 /usr/bin/true; cp -p /usr/bin/true $prefix/setuid; sed -i 's/ELF/elf/' $prefix/setuid`;
    const { last } = await built(recipeFolder({ script }), HOST, { env: { HOST_SECRET: "1" } });
    expect([requests, await sh(secret, 'tar -tvf "$0" setuid', last.tarball)]).toEqual([
      [],
      expect.stringMatching(/^-rwxr-xr-x/),
    ]);
    expect(await inShell(HOST, folderWith(), "tail -1 /usr/include/stdio.h")).not.toContain("ruined");
  });

  test.each([
    ["the prefix", 'real=$(realpath $prefix); rm -r $real; ln -s "$HOST" $real'],
    ["the prefix's parent", 'real=$(realpath $prefix/..); mv $real moved; ln -s "$HOST" $real'],
    ["its licence", 'ln -s "$HOST/destdir/secret.la" LICENSE'],
    ["a folder that is repaired", 'ln -s "$HOST/destdir" $prefix/lib; ln -s "$HOST/destdir/secret.la" $prefix/a.la'],
    ["the note of its failure", 'trap - ERR; ln -s "$HOST/destdir/secret.la" /meta/failed-line; false'],
  ])("cannot lead the host astray by a link for %s", async (_, script) => {
    const files = { "destdir/secret.la": "# libtool library file: the secret" };
    const host = folderWith(files);
    const { last, stdout } = await build(recipeFolder({ script: `HOST=${host}; ${script}`, licensed: false }));
    expect([last.status, stdout.includes("the secret")]).toEqual(["failed", false]);
    expect(readFileSync(join(host, "destdir/secret.la"), "utf8")).toBe(files["destdir/secret.la"]);
  });
});

test("odd names stay text, from the recipe's folder to the tarball", async () => {
  const odd = "-ü $(touch x) 'a\"\nb";
  const script = 'mkdir $libdir; for file in ./*.c; do cc -shared "$file" -o "$libdir/lib${file:2:-2}.so"; done';
  const root = folderWith({
    [`${odd}/build_tarballs.json`]: recipe({ script, sources: [{ type: "directory", path: odd }] }),
    [`${odd}/${odd}/${odd}.c`]: "int a;",
  });
  const { last } = await built(join(root, odd), HOST, { out: join(root, odd, `${odd}out`) });
  const cwd = await unpacked(last.tarball);
  expect(readdirSync(join(cwd, "lib"))).toEqual([`lib${odd}.so`]);
  expect((await sh(cwd, "git init -q; git add -A; git write-tree")).trim()).toBe(last.treeHash);
});

test("a recipe as another editor saves it, and a triplet as it is typed, give the same tarball", async () => {
  const text =
    '{\n  // A comment\n  "name": "Demo", "version": "1.0.0", "compilers": [], "scriptFile": "build.sh",\n}\n';
  const script = "cat >$prefix/text <<END\nsüß\nEND\ninstall_license /usr/share/licenses/BSD\n";
  const forms = [(t) => t, (t) => `\uFEFF${t.replaceAll("\n", "\r\n")}`, (t) => Buffer.from(`\uFEFF${t}`, "utf16le")];
  const hashes = new Set();
  for (const save of forms) {
    const folder = folderWith();
    writeFileSync(join(folder, "build_tarballs.json"), save(text));
    writeFileSync(join(folder, "build.sh"), save(script));
    const { last } = await built(folder, " X86_64-Linux-GNU, ", { words: ["--force"] });
    hashes.add(last.sha256);
    expect(await filesIn(last.tarball)).toContain("text");
  }
  expect(hashes.size).toBe(1);
});
