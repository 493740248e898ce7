import {
  closeSync,
  cpSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { basename, join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { describe, expect, test } from "vitest";
import { setImageOwner } from "../../packages/shards/src/squashfs.ts";
import { Tools } from "../../packages/shards/src/tools.ts";
import { borrowingStore, build, built, HOST, MUSL, recipeFolder, storeWithoutSysroot } from "../support/builds.ts";
import { CLI, crossbake, folderWith, run } from "../support/cli.ts";
import { NO_PROXY, serve, serveFolder } from "../support/server.ts";

const SYSROOT = `sysroot-${MUSL}`;
const IS_ROOT = process.getuid() === 0;
const program = () =>
  recipeFolder(
    { script: "mkdir $bindir; cc a.c -o $bindir/a; touch /usr/lib/new" },
    { "a.c": "int main(void) { return 0; }" },
  );
const entry = (home, kind, start) =>
  join(
    home,
    "entries",
    kind,
    readdirSync(join(home, "entries", kind)).findLast((key) => key.startsWith(start)),
  );
const lock = JSON.parse(readFileSync(shippedPath("shards/lock.json"), "utf8")).groups;

describe("an image's owner", () => {
  const pack = async (...options) => {
    const tools = new Tools(join(entry((await borrowingStore()).home, "tools", ""), "root"));
    const image = join(folderWith(), "image");
    await tools.run("mksquashfs", [folderWith({ "a/b": "text" }), image, "-quiet", ...options]);
    return { tools, image };
  };

  test("can be patched", async () => {
    const { tools, image } = await pack("-all-root", "-noId");
    await setImageOwner(image, 1234);
    expect((await tools.run("unsquashfs", ["-lln", image])).match(/\d+\/\d+/g)).toEqual(Array(3).fill("1234/1234"));
  });

  test("is refused clearly in a compressed table, a foreign file or half an image", async () => {
    // A table of one id does not shrink, and so is stored plain.
    const owners = Array.from({ length: 200 }, (_, id) => ["-p", `file${id} f 644 ${id} ${id} true`]);
    const { image } = await pack(...owners.flat());
    await expect(setImageOwner(image, 1)).rejects.toThrow("has a compressed id table");
    truncateSync(image, 200);
    await expect(setImageOwner(image, 1)).rejects.toThrow("is cut short");
    writeFileSync(image, "<html>".repeat(100));
    await expect(setImageOwner(image, 1)).rejects.toThrow("is not a squashfs image");
  });
});

describe("mounted images give the bytes of unpacked ones, and leave nothing", () => {
  const mounts = () => readFileSync("/proc/self/mounts", "utf8").match(/squash/g);
  // The last one is root outside, which may open /dev/fuse, but an ordinary user to Crossbake, which patches the images.
  const asUser = ["unshare", "--user", "--map-user=1234", "--map-group=1234"];
  test.for([
    ["kernel", []],
    ["fuse", []],
    ["fuse", asUser],
  ])("%s %j", async ([method, prefix], { skip }) => {
    skip(!IS_ROOT, "mounting needs root here");
    const [folder, before] = [program(), mounts()];
    const { last } = await built(folder);
    await crossbake(["shards", "export", folderWith(), HOST, "--compilers=c"]);
    const { home, env } = await borrowingStore((kind) => kind !== "shard-tree");
    const words = [...prefix, process.execPath, CLI, "build", folder, HOST, "--json", "--out", folderWith()];
    const { stdout } = await run(words, { env: { ...env, CROSSBAKE_MOUNT: method } });
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, builds: [{ status: "built", sha256: last.sha256 }] });
    expect(existsSync(join(home, "entries/shard-tree"))).toBe(false);
    expect(existsSync(join(home, "entries/shard-uid1234"))).toBe(prefix.length > 0);
    expect(mounts()).toEqual(before);
  });
});

test("export writes a mirror, from which a store takes images by their hash", async () => {
  const mirror = folderWith();
  const source = await storeWithoutSysroot();
  const { last } = await built(program(), MUSL, source);
  for (const kind of ["shard", "shard-tree"]) {
    const folder = join(source.home, "entries", kind);
    for (const key of existsSync(folder) ? readdirSync(folder) : [])
      if (!key.startsWith(SYSROOT)) rmSync(join(folder, key));
  }
  expect(
    (await crossbake(["shards", "export", mirror, "--json"], source)).json.shards.filter(
      ({ state }) => state === "stored",
    ),
  ).toMatchObject([{ name: SYSROOT }]);

  const { url, requests } = await serveFolder(mirror);
  const fromMirror = async () => {
    const { env } = await storeWithoutSysroot();
    return build(program(), MUSL, { env: { ...env, ...NO_PROXY, CROSSBAKE_SHARD_MIRROR: url } });
  };
  const fetched = await fromMirror();
  expect(fetched.last.sha256).toBe(last.sha256);
  expect(fetched.stderr).not.toContain("Making the shard");
  const image = requests.find((path) => path.endsWith(".squashfs"));
  const file = openSync(join(mirror, image), "r+");
  writeSync(file, "damage", 5000);
  closeSync(file);
  const refused = await fromMirror();
  expect([refused.status, refused.json.error.code]).toEqual([3, "bad-shard-mirror"]);
});

test("fetch readies a store for --offline, and remove undoes it", async () => {
  await crossbake(["shards", "fetch", "--compilers=c", MUSL]);
  const musl = lock["musl-amd64"].map(({ sha256 }) => sha256);
  const store = await storeWithoutSysroot((key) => !musl.includes(key));
  const offline = () => build(program(), MUSL, { ...store, words: ["--offline"] });
  const state = async () =>
    (await crossbake(["shards", "list", MUSL, "--json"], store)).json.shards.find(({ name }) => name === SYSROOT).state;
  expect([(await offline()).json.error.code, await state()]).toEqual(["offline", "absent"]);

  // As on a host without apt: the locked files come over plain HTTP.
  const { home } = await borrowingStore();
  const { url, requests } = await serve((request, response) => {
    const { sha256 } = lock["musl-amd64"].find(({ filename }) => decodeURIComponent(request.url) === `/${filename}`);
    response.end(readFileSync(join(home, "entries/file", sha256)));
  });
  const tools = folderWith();
  await run(["sh", "-c", 'for name in bash cat; do ln -s "$(command -v $name)" "$0"; done', tools]);
  const env = { ...store.env, ...NO_PROXY, CROSSBAKE_DEBIAN_MIRROR: url, PATH: tools };
  expect((await crossbake(["shards", "fetch", "--compilers=c", MUSL, "--json"], { env })).json.ok).toBe(true);
  expect([requests.length, await state(), (await offline()).status]).toEqual([2, "stored", 0]);
  expect((await crossbake(["shards", "remove", SYSROOT, "--json"], store)).json.removed).toMatchObject([
    { name: SYSROOT },
  ]);
  expect(await state()).toBe("absent");
});

test("a shard is kept once: with no image, and with its downloads only if they are small", async () => {
  await crossbake(["shards", "fetch", "--compilers=c", MUSL]);
  const isRemade = (key) => key.startsWith("qemu.") || key.startsWith(SYSROOT);
  const { home, env } = await borrowingStore((kind, key) => kind !== "shard" && kind !== "file" && !isRemade(key));
  const words = ["shards", "fetch", "--compilers=c", MUSL, "aarch64-linux-gnu", "--json"];
  expect((await crossbake(words, { env })).json.ok).toBe(true);
  const isKept = (group) => lock[group].map(({ sha256 }) => existsSync(join(home, "entries/file", sha256)));
  expect([isKept("qemu"), isKept("musl-amd64")]).toEqual([[false], [true, true]]);
  expect(existsSync(join(home, "entries/shard"))).toBe(false);
  expect(readdirSync(join(home, "entries/shard-tree")).filter(isRemade)).toHaveLength(2);
});

test("a rotted pin is renewed with one warning, kept in the store, and an error under --locked", async () => {
  const folder = recipeFolder({ hostTools: ["gperf"], script: "gperf --version" });
  const gone = {
    name: "gperf",
    version: "0.1",
    filename: "pool/main/g/gperf/gperf_0.1-1_amd64.deb",
    size: 9,
    sha256: "0".repeat(64),
  };
  writeFileSync(
    join(folder, "build_tarballs.lock.json"),
    JSON.stringify({ formatVersion: 1, groups: { "hostTools gperf": [gone] } }),
  );
  const store = await borrowingStore();
  Object.assign(store.env, NO_PROXY, { CROSSBAKE_DEBIAN_ARCHIVE: (await serveFolder(folderWith())).url });
  const locked = await build(folder, HOST, { ...store, words: ["--locked"] });
  expect([locked.status, locked.json.error.code]).toEqual([3, "pin-rotted"]);
  const renewed = await built(folder, `${HOST},${MUSL}`, store);
  expect(renewed.stderr.match(/current files take their place/g)).toHaveLength(1);
  const again = await built(folder, HOST, store);
  expect([again.last.status, again.stderr.includes("warning")]).toEqual(["cached", false]);
});

test("a damaged shard, source or cached build is noticed and made again", async () => {
  const store = await storeWithoutSysroot();
  const folder = program();
  const { last } = await built(folder, MUSL, store);
  const repaired = async (words = []) => {
    const { stderr, last: again } = await built(folder, MUSL, { ...store, words });
    expect([again.status, again.sha256]).toEqual(["built", last.sha256]);
    return stderr;
  };
  truncateSync(join(entry(store.home, "build", ""), basename(last.tarball)), 100);
  expect(await repaired()).toMatch(/cached build .* was damaged/);
  const library = join(entry(store.home, "shard-tree", SYSROOT), `root/opt/${MUSL}/${MUSL}/sys-root/usr/lib/libc.so`);
  truncateSync(library, 100);
  expect(await repaired(["--force"])).toContain(`Making the shard ${SYSROOT}`);
  await crossbake(["shards", "export", folderWith(), MUSL, "--compilers=c"], store);
  truncateSync(library, 100);
  expect(await repaired(["--force"])).toContain(`Unpacking the shard ${SYSROOT}`);
  rmSync(library);
  truncateSync(join(entry(store.home, "shard", SYSROOT), "image.squashfs"), 5000);
  expect(await repaired(["--force"])).toContain(`Making the shard ${SYSROOT}`);
});

test("cache info, verify and prune look after a store", async () => {
  const home = folderWith();
  const store = await borrowingStore();
  for (const folder of [recipeFolder(), recipeFolder()]) await built(folder, HOST, store);
  cpSync(join(store.home, "entries/build"), join(home, "entries/build"), { recursive: true });
  const cache = async (...words) =>
    (await crossbake(["cache", ...words, "--json"], { env: { CROSSBAKE_HOME: home } })).json;
  expect(await cache("info")).toMatchObject({ home: realpathSync(home), entries: 2, kinds: [{ kind: "build" }] });
  writeFileSync(join(entry(home, "build", ""), `Demo.v1.0.0.${HOST}.tar.gz`), "other");
  expect(await cache("verify")).toMatchObject({ ok: false, checked: 2, damaged: [{ kind: "build", removed: true }] });
  expect((await cache("prune")).error.code).toBe("usage");
  expect((await cache("prune", "--max-size", "0")).removed).toHaveLength(1);
  expect((await cache("info")).entries).toBe(0);
});
