import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { isOnPath } from "@crossbake/core";
import { runCaptured } from "@crossbake/sandbox";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { exportContainerImage, openSandbox } from "../packages/api/src/sandbox.ts";
import { borrowingStore, built, HOST, inShell, recipeFolder } from "./support/builds.ts";
import { CLI, crossbake, folderWith, run } from "./support/cli.ts";
import { serve } from "./support/server.ts";

const IS_ROOT = process.getuid() === 0;
const HAS_PODMAN = isOnPath("podman");
const RUNNERS = { userns: true, privileged: IS_ROOT, container: HAS_PODMAN };
const PATH = "/usr/bin";
let root;

beforeAll(async () => {
  // The smallest root at hand: bash and coreutils.
  const tools = join((await borrowingStore()).home, "entries/tools");
  root = [join(tools, readdirSync(tools).at(-1), "root"), folderWith({ "etc/upper": "from the upper layer\n" })];
  vi.stubEnv("CROSSBAKE_CONTAINER_ENGINE", HAS_PODMAN && isOnPath("runc") ? "podman --runtime runc" : "podman");
  vi.stubEnv("HOST_SECRET", "hidden");
});

for (const [runner, isAvailable] of Object.entries(RUNNERS)) {
  describe.runIf(isAvailable)(`the ${runner} runner`, () => {
    let sandbox;
    const sh = (script, config) =>
      runCaptured(sandbox, { root, env: { PATH }, ...config }, ["/usr/bin/bash", "-c", script]);
    beforeAll(async () => {
      sandbox = await openSandbox({ runner });
    });
    afterAll(() => sandbox.close());

    test("gives the config's world and no more", async () => {
      const config = {
        env: { PATH, TEXT: "a 'b' $(c)\nd" },
        cwd: "/etc",
        hostname: "box",
        entrypoint: ["/usr/bin/env", "VIA=entry"],
      };
      const { status, output } = await sh(
        'cat upper; echo "$TEXT|$VIA|$HOST_SECRET|$HOSTNAME"; ls /home; exit 5',
        config,
      );
      expect([sandbox.runner, status, output]).toEqual([runner, 5, "from the upper layer\na 'b' $(c)\nd|entry||box\n"]);
    });

    test("maps folders read-only or read-write, and new files are the caller's", async () => {
      const [fixed, open] = [folderWith({ file: "content" }), folderWith()];
      const config = { readOnly: { "/in, put": fixed }, readWrite: { "/out": open }, uid: 1000, gid: 1001 };
      const { output } = await sh('echo $(id -u):$(id -g); cp "/in, put/file" /out; touch "/in, put/new"', config);
      expect(output).toMatch(/^1000:1001\n.*Read-only file system/);
      expect([statSync(join(open, "file")).uid, readdirSync(fixed)]).toEqual([process.getuid(), ["file"]]);
    });

    test("connects streams", async () => {
      const seen = { stdout: "", stderr: "" };
      const sink = (name) => new PassThrough().on("data", (chunk) => (seen[name] += chunk));
      const streams = { stdin: Readable.from(["a", "b"]), stdout: sink("stdout"), stderr: sink("stderr") };
      await sandbox.run({ root, env: { PATH }, ...streams }, [
        "/usr/bin/bash",
        "-c",
        "cat >/dev/stdout; echo c >/dev/stderr",
      ]);
      expect(seen).toEqual({ stdout: "ab", stderr: "c\n" });
    });

    test("reaches a listener on the host only with the network on", async () => {
      const { port } = await serve((_, response) => response.end());
      const connect = async (network) => (await sh(`exec 3<>/dev/tcp/127.0.0.1/${port}`, { network })).status;
      expect([await connect(false), await connect(true)]).toEqual([1, 0]);
    });

    test("keeps changes to the root only where asked, and never in its folders", async () => {
      await sh("echo dropped >>/etc/upper");
      await sh("echo kept >>/etc/upper", { persist: true });
      expect((await sh("cat /etc/upper", { persist: true })).output).toBe("from the upper layer\nkept\n");
      expect((await sh("cat /etc/upper")).output).toBe("from the upper layer\n");
      expect(readFileSync(join(root[1], "etc/upper"), "utf8")).toBe("from the upper layer\n");
    });

    test("ends every process with the command, or on a signal", async () => {
      const mark = `${100000 + Math.floor(Math.random() * 899999)}`;
      await sh(`sleep ${mark} &>/dev/null & disown`);
      const [stop, folder] = [new AbortController(), folderWith()];
      const running = sh(`sleep ${mark} & touch /out/started; wait`, {
        signal: stop.signal,
        readWrite: { "/out": folder },
      });
      await vi.waitFor(() => expect(existsSync(join(folder, "started"))).toBe(true), 60_000);
      stop.abort();
      expect((await running).status).not.toBe(0);
      await vi.waitFor(async () => expect((await run(["pgrep", "-f", `sleep ${mark}`])).stdout).toBe(""), 10_000);
    });

    test("tells a command that did not start from one that failed", async () => {
      await expect(runCaptured(sandbox, { root }, ["/absent"])).rejects.toMatchObject({ code: "sandbox-failed" });
      await expect(sh("true", { readOnly: { "/a": "/absent" } })).rejects.toMatchObject({ code: "bad-sandbox-config" });
    });
  });
}

test("one recipe gives the same bytes on every runner", async () => {
  const folder = recipeFolder({ script: "mkdir $libdir; cc -g -shared a.c -o $libdir/liba.so" }, { "a.c": "int a;" });
  const hashes = new Set();
  for (const runner of Object.keys(RUNNERS).filter((name) => RUNNERS[name])) {
    hashes.add((await built(folder, HOST, { words: ["--force"], env: { CROSSBAKE_RUNNER: runner } })).last.sha256);
  }
  expect(hashes.size).toBe(1);
});

test.runIf(HAS_PODMAN)("a container image can be exported as a root", async () => {
  const cwd = folderWith();
  const image = `localhost/crossbake-test:${Date.now()}`;
  const script = 'cp -a "$0" merged; cp -a "$1/." merged; tar -cf root.tar -C merged .; podman import root.tar "$2"';
  expect((await run(["sh", "-ec", script, ...root, image], { cwd })).status).toBe(0);
  await exportContainerImage(image, join(cwd, "root")).finally(() => run(["podman", "rmi", image]));
  const sandbox = await openSandbox({ runner: "userns" });
  const result = await runCaptured(sandbox, { root: [join(cwd, "root")] }, ["/usr/bin/cat", "/etc/upper"]).finally(
    sandbox.close,
  );
  expect(result.output).toBe("from the upper layer\n");
});

test("a foreign program starts through a binfmt_misc of the sandbox's own", async () => {
  const cwd = folderWith({ "a.c": "int main(void) { return 42; }" });
  await inShell("aarch64-linux-musl", cwd, "cc -static a.c; cp /opt/qemu/qemu-aarch64 .", [
    "--compilers",
    "c",
    "--emulate",
  ]);
  const hostEntries = () => (existsSync("/proc/sys/fs/binfmt_misc") ? readdirSync("/proc/sys/fs/binfmt_misc") : []);
  const before = hostEntries();
  const sandbox = await openSandbox({ runner: "userns" });
  const config = {
    root,
    readOnly: { "/program": join(cwd, "a.out") },
    emulators: { aarch64: join(cwd, "qemu-aarch64") },
  };
  const { status } = await runCaptured(sandbox, config, ["/program"]).finally(sandbox.close);
  expect([status, hostEntries()]).toEqual([42, before]);
});

describe("doctor", () => {
  test("reports each check and the runner", async () => {
    const { status, json } = await crossbake(["doctor", "--json"]);
    expect([status, json.runner]).toEqual([0, "userns"]);
    expect(json.checks.map(({ name }) => name).join()).toBe(
      "system,kernel,namespaces,apparmor,fuse,ecryptfs,noexec,disk,runner",
    );
  });

  test("and a build name the setting that forbids namespaces, and exit 3", async () => {
    // The limit is lowered inside a namespace of the test's own, and ends with it.
    const limited = [
      "unshare",
      "--user",
      "--map-root-user",
      "sh",
      "-c",
      'echo 0 >/proc/sys/user/max_user_namespaces; exec "$@"',
      "-",
    ];
    for (const words of [["doctor"], ["build", recipeFolder(), HOST, "--out", folderWith()]]) {
      const { status, stdout, stderr } = await run([...limited, process.execPath, CLI, ...words], {
        env: { CROSSBAKE_RUNNER: "userns" },
      });
      expect([status, stdout + stderr]).toEqual([3, expect.stringContaining("sysctl -w user.max_user_namespaces")]);
    }
  });

  test("names a store on a noexec mount", async () => {
    const home = folderWith();
    const mounted = [
      "unshare",
      "--user",
      "--map-root-user",
      "--mount",
      "sh",
      "-c",
      'mount -t tmpfs -o noexec none "$0"; exec "$@"',
      home,
    ];
    const { status, stderr } = await run(
      [...mounted, process.execPath, CLI, "build", recipeFolder(), HOST, "--out", folderWith()],
      { env: { CROSSBAKE_HOME: home } },
    );
    expect([status, stderr]).toEqual([3, expect.stringMatching(/noexec[\s\S]*CROSSBAKE_HOME/)]);
  });
});
