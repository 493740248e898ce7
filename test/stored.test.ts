// What release 0.1.0 stored still opens. stored.tar.gz holds the files that it wrote for one small recipe.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { expect, test } from "vitest";
import { isInstalled, productPath } from "../packages/api/src/provider.ts";
import { findBuild } from "../packages/builder/src/cache.ts";
import { parseDescriptor } from "../packages/shards/src/image.ts";
import { built, HOST, MUSL, manifestIn, unpacked } from "./support/builds.ts";
import { crossbake, folderWith } from "./support/cli.ts";
import { storeForTest } from "./support/store.ts";

const stored = () => unpacked(shippedPath("test/released/stored.tar.gz"));
const MANIFEST = "Old.v1.0.0.json";

test("its store is sound, and its cached build and shard descriptor are read", async () => {
  const cwd = await stored();
  const home = join(cwd, "store");
  const verified = await crossbake(["cache", "verify", "--json"], { env: { CROSSBAKE_HOME: home } });
  expect(verified.json).toMatchObject({ ok: true, checked: 2 });
  const [key] = readdirSync(join(home, "entries/build"));
  const { record } = await findBuild(await storeForTest({ home }), key);
  expect(record.sha256).toBe(manifestIn(join(cwd, "products"), MANIFEST).builds[HOST].sha256);
  expect(parseDescriptor(readFileSync(join(cwd, "shard.json"), "utf8"))).toMatchObject({ name: "host-tools" });
});

test("its receipt is understood, and its manifest installs and packages", async () => {
  const cwd = await stored();
  const [prefix, manifest] = [join(cwd, "prefix"), join(cwd, "products", MANIFEST)];
  expect(await productPath("Old", "libold", prefix)).toBe(join(prefix, "lib/libold.so"));
  const succeeds = async (...words) => expect((await crossbake([...words, "--json"])).json).toMatchObject({ ok: true });
  await succeeds("uninstall", "Old", "--prefix", prefix);
  expect(readdirSync(prefix)).toEqual([]);
  await succeeds("install", manifest, "--prefix", prefix);
  expect(await isInstalled("Old", prefix)).toBe(true);
  await succeeds("package", "npm", manifest, "--out", folderWith());
  await succeeds("package", "jll", manifest, "--out", join(folderWith(), "p"), "--repo", "acme/Old_jll.jl");
});

test("its lock pins a build, which joins the builds in its manifest", async () => {
  const cwd = await stored();
  const [out, lock] = [join(cwd, "products"), join(cwd, "recipe/build_tarballs.lock.json")];
  const [pins, old] = [readFileSync(lock, "utf8"), manifestIn(out, MANIFEST).builds[HOST]];
  await built(join(cwd, "recipe"), MUSL, { out });
  expect(readFileSync(lock, "utf8")).toBe(pins);
  expect(manifestIn(out, MANIFEST).builds).toEqual({ [HOST]: old, [MUSL]: expect.anything() });
});
