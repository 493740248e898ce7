import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { build, built, HOST, recipeFolder } from "../support/builds.ts";
import { CLI, crossbake, folderWith, run } from "../support/cli.ts";

const hold = (megabytes) => `python3 -c 'import time; held = b"x" * (${megabytes} << 20); time.sleep(3)'`;
const failure = async (script, ...words) => (await build(recipeFolder({ script }), HOST, { words })).last.error;

test("--memory bounds the sum of a script's processes, and is named", async () => {
  const { code, message, hint } = await failure(`${hold(60)} &\n${hold(60)}\nwait`, "--memory", "100M");
  expect([code, message, hint]).toEqual([
    "script-failed",
    expect.stringContaining("more than the 100.0 MiB that --memory allows"),
    expect.stringContaining("Raise --memory"),
  ]);
});

test("--processes ends a script that forks without end", async () => {
  const { message } = await failure("for _ in $(seq 500); do sleep 60 & done; wait", "--processes", "40");
  expect(message).toContain("more than the 40 processes that --processes allows");
});

test("a script within its bounds has the same environment, status and bytes, and a fork's memory counts once", async () => {
  const forks = `python3 -c 'import os, time; held = b"x" * (60 << 20); os.fork(); os.fork(); time.sleep(0.5)'`;
  const folder = recipeFolder({
    script: `${forks}; env | sort >$prefix/env; grep SigIgn /proc/self/status >$prefix/signals`,
  });
  const words = ["--force", "--memory", "150M", "--processes", "40"];
  expect((await built(folder, HOST, { words })).last.sha256).toBe(
    (await built(folder, HOST, { words: ["--force"] })).last.sha256,
  );
  expect((await failure("exit 7", ...words)).message).toContain("failed with status 7");
});

test.for([
  ["--memory", "0"],
  ["--memory", "lots"],
  ["--processes", "0"],
])("%s %s is refused", async (words) => {
  const { status, stderr } = await crossbake(["build", "bzip2", HOST, ...words]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(words[0])]);
});

test("a compiler that the kernel kills for memory is reported as that, and another kill is not", async ({ skip }) => {
  const [, own] = /^\d+:memory:(.*)/m.exec(readFileSync("/proc/self/cgroup", "utf8")) ?? [];
  const group = `/sys/fs/cgroup/memory${own}/crossbake-test-${process.pid}`;
  skip(
    process.getuid() !== 0 || !existsSync(`/sys/fs/cgroup/memory${own}`),
    "it needs root, and the memory controller of cgroup v1",
  );
  expect((await failure("kill -9 $$")).message).not.toContain("memory");
  mkdirSync(group);
  onTestFinished(() => vi.waitFor(() => rmdirSync(group), 10_000));
  writeFileSync(`${group}/memory.limit_in_bytes`, `${400 << 20}`);
  // Each macro is ten of the one before.
  const macros = Array.from({ length: 9 }, (_, level) => `#define M${level + 1} ${`M${level} `.repeat(10)}\n`);
  const folder = recipeFolder(
    { script: "cc -c a.c" },
    { "a.c": `#define M0 1,\n${macros.join("")}int all[] = { M9 };` },
  );
  const inGroup = ["sh", "-c", 'echo $$ >"$0/cgroup.procs"; exec "$@"', group, process.execPath, CLI];
  const { stdout } = await run([...inGroup, "build", folder, HOST, "--json", "--out", folderWith()]);
  expect(JSON.parse(stdout).error.message).toContain("the kernel killed for want of memory");
});
