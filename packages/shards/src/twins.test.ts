import { join } from "node:path";
import { parseConcretePlatform } from "@crossbake/platform";
import { afterEach, expect, test, vi } from "vitest";
import { storeForTest } from "../../../test/support/store.ts";
import { groupRequest } from "./catalog.ts";
import { writeLockFile } from "./lock-file.ts";

const WINDOWS = { platform: parseConcretePlatform("i686-w64-mingw32"), floor: "" };

afterEach(() => {
  vi.doUnmock("node:fs");
  vi.unstubAllEnvs();
});

/** The package as it is on a kernel of this architecture, with a store of its own. */
async function onKernel(architecture, store) {
  vi.resetModules();
  vi.doMock("node:fs", async (original) => {
    const fs = await original();
    const isAsked = (path) => path === "/proc/sys/kernel/arch";
    return { ...fs, readFileSync: (path, ...rest) => (isAsked(path) ? architecture : fs.readFileSync(path, ...rest)) };
  });
  const { shardRequest, toolsRequest } = await import("./catalog.ts");
  const { withTwins } = await import("./twins.ts");
  const manager = await (await import("./manager.ts")).ShardManager.open(store ?? (await storeForTest()));
  const requests = (...kinds) => kinds.map((kind) => shardRequest(kind, WINDOWS));
  return {
    manager,
    requests,
    tools: toolsRequest().name,
    layers: (...kinds) => withTwins(manager.resolve(requests(...kinds))).map(({ name }) => name),
    warnings: () => manager.store.events.filter(({ type }) => type === "warning").map(({ message }) => message),
  };
}

test("an ARM host lays twins over the same shards, and gets the same ids", async () => {
  const kinds = ["root", "sysroot", "go"];
  const usual = await onKernel("x86_64\n");
  const ids = usual.manager.identify(usual.requests(...kinds));
  expect([usual.tools, ...usual.layers(...kinds)]).toEqual(["tools", "root", "sysroot-i686-w64-mingw32", "go"]);
  const arm = await onKernel("aarch64\n");
  expect([arm.tools, ...arm.layers(...kinds)]).toEqual([
    ...["tools-on-arm64", "root", "root-on-arm64"],
    ...["sysroot-i686-w64-mingw32", "sysroot-i686-w64-mingw32-on-arm64", "go"],
  ]);
  expect(arm.manager.identify(arm.requests(...kinds))).toEqual(ids);
  // So the shipped locks have one release of each program.
  expect(arm.warnings()).toEqual([]);
});

test.each([
  ["x86_64\n", []],
  ["aarch64\n", ["Only x86_64 programs are pinned for GCC for Linux, Go, so they run emulated here, and slower."]],
])("on %j, what has no twin is named once", async (architecture, expected) => {
  const { manager, requests, warnings } = await onKernel(architecture);
  for (const kinds of [["root", "clang"], ["root", "go", "gcc14"], ["go"]])
    manager.forecast.announce(manager.resolve(requests(...kinds)));
  expect(warnings()).toEqual(expected);
});

test.each([
  ["+b9", ["root", "root-on-arm64"], []],
  [".1", ["root"], [expect.stringMatching(/^clang-22 is pinned at .* so the x86_64 compilers are used/)]],
])("a compiler whose version gains %s on one side only", async (suffix, layers, warnings) => {
  const { manager } = await onKernel("aarch64\n");
  const files = manager.pins.filesOf(groupRequest("clang"));
  await writeLockFile(join(manager.store.home, "renewed.lock.json"), {
    [`clang ${manager.pins.digestOf(files).slice(0, 16)}`]: files.map((file) => ({
      ...file,
      version: file.version + suffix,
    })),
  });
  const renewed = await onKernel("aarch64\n", manager.store);
  expect([renewed.layers("root"), renewed.warnings()]).toEqual([layers, warnings]);
});

test("the setting overrides the processor, except for the tools", async () => {
  vi.stubEnv("CROSSBAKE_COMPILER_ARCH", "x86_64");
  const { tools, layers } = await onKernel("aarch64\n");
  expect([tools, ...layers("root")]).toEqual(["tools-on-arm64", "root"]);
  vi.stubEnv("CROSSBAKE_COMPILER_ARCH", "arm");
  expect(() => layers("clang")).toThrow('CROSSBAKE_COMPILER_ARCH is "arm".');
});
