import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { noDelegate } from "./choose.ts";
import { mountsFor } from "./mounts.ts";
import { toGuest, toHost, wordToGuest } from "./paths.ts";
import { withPaths } from "./recipes.ts";
import { guestSettings } from "./settings.ts";

const root = realpathSync(mkdtempSync(join(tmpdir(), "crossbake-test-")));
const at = (path) => join(root, path);
for (const path of ["project/out", "project/src", "elsewhere"]) mkdirSync(at(path), { recursive: true });
symlinkSync(at("elsewhere"), at("project/link"));
afterAll(() => rmSync(root, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

test("Windows's paths go where WSL has them, and come back", () => {
  expect(toGuest("C:\\Users\\a b\\x", "win32")).toBe("/mnt/c/Users/a b/x");
  expect([toGuest("\\\\?\\D:\\x", "win32"), toGuest("D:\\", "win32")]).toEqual(["/mnt/d/x", "/mnt/d"]);
  expect([toHost("/mnt/c/Users/a b/x", "win32"), toHost("bin/x", "win32")]).toEqual(["C:\\Users\\a b\\x", "bin/x"]);
  expect(["..\\out", "C:\\repo#v1", "apt:zlib"].map((word) => wordToGuest(word, "win32"))).toEqual([
    "../out",
    "/mnt/c/repo#v1",
    "apt:zlib",
  ]);
  expect(() => toGuest("\\\\server\\share\\x", "win32")).toThrow("on no drive");
  expect([toGuest("/a\\b", "darwin"), toHost("/mnt/c/x", "darwin")]).toEqual(["/a\\b", "/mnt/c/x"]);
});

test("only what is written is writable, and a link's target is mounted in its own place", () => {
  const reads = ["project/src", "project", "absent"].map(at);
  const mounts = mountsFor({ reads, writes: [at("project/out"), at("project/link")] });
  expect(mounts).toEqual([
    { source: at("project"), target: at("project"), writable: false },
    { source: at("elsewhere"), target: at("elsewhere"), writable: true },
    { source: at("project/out"), target: at("project/out"), writable: true },
  ]);
});

test.for(["/", "/usr", "/proc/self"])("%s is not mounted over the Linux side's own", (path) => {
  expect(() => mountsFor({ reads: [path], writes: [] })).toThrow("cannot be shown");
});

test("a recipe's paths are replaced, and its text is not", () => {
  const recipe = { file: "/r/f", script: "/bin/true", sources: [{ url: "https://x/y", mirrors: ["/m", "apt:z"] }] };
  const moved = { file: "+/r/f", script: "/bin/true", sources: [{ url: "https://x/y", mirrors: ["+/m", "apt:z"] }] };
  expect(withPaths(recipe, (path) => `+${path}`)).toEqual(moved);
});

test("settings cross over with the folders that they name, and other variables stay behind", async () => {
  vi.stubEnv("CROSSBAKE_INDEX", `docs, https://example.org/a ${process.cwd()}/shards/lock.json,none`);
  vi.stubEnv("CROSSBAKE_MOUNT", "fuse");
  vi.stubEnv("SOME_SECRET", "1");
  const { env, reads } = await guestSettings(at("elsewhere"));
  expect(env.CROSSBAKE_INDEX).toBe(`${resolve("docs")}, https://example.org/a ${resolve("shards/lock.json")},none`);
  expect(reads).toEqual(expect.arrayContaining([resolve("docs"), resolve("shards")]));
  expect([env.CROSSBAKE_MOUNT, env.SOME_SECRET]).toEqual([undefined, undefined]);
});

test("so do the registries of Go and cargo", async () => {
  writeFileSync(at("project/config.toml"), "mine");
  vi.stubEnv("CARGO_HOME", at("project"));
  vi.stubEnv("GOPROXY", "off");
  const { env } = await guestSettings(at("elsewhere"));
  expect([env.GOPROXY, env.CARGO_HOME]).toEqual(["off", at("elsewhere")]);
  expect(readFileSync(at("elsewhere/config.toml"), "utf8")).toBe("mine");
});

test.for([
  ["darwin", [], /Docker Desktop.*Colima/],
  ["win32", [], /WSL 2/],
  ["linux", ["exec /bin/sh: Exec format error"], /qemu-user-static/],
])("without an engine, %s is told the usual ones", ([system, reasons, advice]) => {
  expect(noDelegate(reasons, system).hint).toMatch(advice);
});
