import { expect, test } from "vitest";
import { checkHost } from "./host-checks.ts";

const SOUND = {
  system: "linux x64",
  kernel: "6.1.0-18-amd64",
  settings: {},
  canOpenFuse: true,
  fileSystem: "ext4",
  mountOptions: ["rw"],
  freeBytes: 1e11,
};
const faults = (facts) => checkHost({ ...SOUND, ...facts }).filter(({ status }) => status !== "ok");

test("a sound host has no problem", () => {
  expect(faults({})).toEqual([]);
});

test.each([
  ["system", { system: "linux arm64" }, "x86_64"],
  ["kernel", { kernel: "5.4.0-42-generic" }, "5.11"],
  ["namespaces", { settings: { "kernel.unprivileged_userns_clone": "0" } }, "kernel.unprivileged_userns_clone=1"],
  [
    "apparmor",
    { settings: { "kernel.apparmor_restrict_unprivileged_userns": "1" } },
    "apparmor_restrict_unprivileged_userns=0",
  ],
  ["fuse", { canOpenFuse: false }, "CROSSBAKE_MOUNT"],
  ["ecryptfs", { fileSystem: "ecryptfs" }, "CROSSBAKE_HOME"],
  ["noexec", { mountOptions: ["rw", "noexec"] }, "CROSSBAKE_HOME"],
  ["disk", { freeBytes: 1e8 }, "cache prune"],
])("%s is named with a way out", (name, facts, way) => {
  const [fault, ...others] = faults(facts);
  expect([fault.name, fault.detail + fault.remedy, others]).toEqual([name, expect.stringContaining(way), []]);
});
