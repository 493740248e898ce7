// WSL cannot run here. A stand-in for wsl.exe checks the order of the calls, and how its answers are read.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openStore } from "@crossbake/store";
import { expect, onTestFinished, test, vi } from "vitest";
import { wslDelegate } from "./wsl.ts";

const IMAGE = { id: "abc", withTar: (work) => work("root.tar") };

async function withWsl(script) {
  const home = mkdtempSync(join(tmpdir(), "crossbake-test-"));
  writeFileSync(join(home, "wsl"), `#!/bin/sh\ncd "${home}"; echo "$*" >>calls\n${script}\n`, { mode: 0o755 });
  vi.stubEnv("PATH", home);
  const store = await openStore({ home: join(home, "store"), emit: () => {} });
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await store.close();
    rmSync(home, { recursive: true });
  });
  return { store, calls: () => readFileSync(join(home, "calls"), "utf8").trim().split("\n") };
}

test("the image becomes a distribution of version 2, once", async () => {
  const { store, calls } = await withWsl("case $1 in --import) : >made ;; --distribution) test -f made ;; esac");
  await wslDelegate(store, IMAGE);
  const delegate = await wslDelegate(store, IMAGE);
  const disk = join(store.home, "wsl/crossbake-abc");
  expect(calls().filter((call) => call.startsWith("--import"))).toEqual([
    `--import crossbake-abc ${disk} root.tar --version 2`,
  ]);
  expect(existsSync(disk)).toBe(true);
  expect(delegate.start({ command: ["a b"] })).toEqual([
    "wsl",
    "--distribution",
    "crossbake-abc",
    "--user",
    "root",
    "--exec",
    "a b",
  ]);
});

test("a complaint in UTF-16 is shown as text", async () => {
  const { store } = await withWsl(String.raw`printf 'n\000o\000'; exit 1`);
  await expect(wslDelegate(store, IMAGE)).rejects.toThrow("wsl --status failed: no");
});
