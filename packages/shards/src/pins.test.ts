import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { CrossbakeError, sha256 } from "@crossbake/core";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../test/support/cli.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { groupRequest, shardRequest } from "./catalog.ts";
import { readLockFile, writeLockFile } from "./lock-file.ts";
import { ShardManager } from "./manager.ts";
import { lockProject } from "./pinning.ts";

const ROT = new CrossbakeError("pin-rotted", "It is gone.");
const deb = (name) => ({ name, filename: `pool/${name}.deb`, size: 1, sha256: sha256(name) });
const TOOLS = { name: "hostTools gperf", group: { debian: ["gperf"] }, locked: [deb("first")] };
const rootId = (manager) => manager.identify([shardRequest("root")]).root;
const warnings = ({ store }) => store.events.filter(({ type }) => type === "warning");
const open = async (cwd, home, locked) => ShardManager.open(await storeForTest({ home }), { cwd, locked });

async function renew(manager, request, name) {
  vi.spyOn(manager.pins, "lookUp").mockResolvedValue([deb(name)]);
  await manager.pins.replaceRotted(request, manager.pins.filesOf(request), ROT);
}

test("a project's lock takes one store's pins to every run in or below its folder", async () => {
  const project = folderWith({ "deep/er/file": "" });
  const first = await open(project);
  const shipped = rootId(first);
  for (const request of [groupRequest("root"), TOOLS]) await renew(first, request, "renewed");
  expect(await lockProject(first, project)).toBe(join(project, "crossbake.lock.json"));
  for (const locked of [false, true]) {
    const other = await open(join(project, "deep/er"), undefined, locked);
    expect([rootId(other), other.pins.filesOf(TOOLS), warnings(other)]).toEqual([rootId(first), [deb("renewed")], []]);
  }
  expect(rootId(first)).not.toBe(shipped);
  expect(rootId(await open(folderWith()))).toBe(shipped);
});

test("a store's earlier renewal does not override a project's lock", async () => {
  const [project, home] = [folderWith(), folderWith()];
  const plain = await open(project);
  await lockProject(plain, project);
  await renew(await open(folderWith(), home), groupRequest("root"), "renewed");
  expect(rootId(await open(project, home))).toBe(rootId(plain));
});

test("a renewal under a project's lock says to lock again, in every run until that is done", async () => {
  const [project, home] = [folderWith(), folderWith()];
  await lockProject(await open(project), project);
  const renewing = await open(project, home);
  for (const request of [groupRequest("root"), TOOLS]) await renew(renewing, request, "renewed");
  const later = await open(project, home);
  expect(rootId(later)).toBe(rootId(renewing));
  for (const run of [renewing, later])
    expect(warnings(run)).toMatchObject([{ hint: expect.stringContaining("shards lock again") }]);

  mkdirSync(join(project, "below"));
  expect(await lockProject(await open(join(project, "below"), home), join(project, "below"))).toBe(
    join(project, "crossbake.lock.json"),
  );
  for (const run of [await open(project, home), await open(project)]) {
    expect([rootId(run), run.pins.filesOf(TOOLS), warnings(run)]).toEqual([rootId(renewing), [deb("renewed")], []]);
  }
});

test("pins of a group that Crossbake has since defined anew are not used, with a warning", async () => {
  const project = folderWith();
  const plain = await open(project);
  const file = await lockProject(plain, project);
  const others = Object.entries(await readLockFile(file)).filter(([key]) => !key.startsWith("root "));
  await writeLockFile(file, { ...Object.fromEntries(others), "root 00000000": [deb("stale")] });
  const upgraded = await open(project);
  expect(rootId(upgraded)).toBe(rootId(plain));
  expect(warnings(upgraded)).toMatchObject([{ message: expect.stringContaining("no pins for root") }]);
});
