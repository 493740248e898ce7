import { appendFileSync, cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { shippedPath } from "@crossbake/core";
import { parsePlatform } from "@crossbake/platform";
import { normaliseRecipes } from "@crossbake/recipe";
import { chooseToolchain } from "@crossbake/toolchain";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/support/cli.ts";
import { cacheKey, codeFingerprint } from "./cache-key.ts";
import { resolveSpec } from "./spec.ts";

async function keyWith({
  fields,
  settings = {},
  file = "/a/build_tarballs.json",
  platform = "x86_64-linux-gnu",
  ...others
} = {}) {
  const [recipe] = await normaliseRecipes(
    { name: "A", version: "1.0.0", script: "make", test: "true", ...fields },
    file,
  );
  const target = parsePlatform(platform);
  const spec = await resolveSpec({ settings }, recipe, target, chooseToolchain(recipe, target));
  return cacheKey({ spec, sources: [], dependencies: [], installed: {}, shardIds: {}, code: "", ...others });
}

test("each ingredient changes the key", async () => {
  const fields = {
    name: "B",
    version: "1.0.1",
    script: "make all",
    test: "false",
    compilers: ["c"],
    glibc: "2.28",
    emulate: true,
    split: ["dev"],
    allowUnsafeFlags: true,
    lockMicroarchitecture: false,
    products: [{ type: "file", names: ["a"], variable: "a" }],
    audit: { allow: [{ check: "license", reason: "None." }] },
  };
  const changes = [
    {},
    ...Object.entries(fields).map(([name, value]) => ({ fields: { [name]: value } })),
    { platform: "x86_64-linux-gnu-march+avx" },
    { settings: { skipAudit: true } },
    { settings: { skipTest: true } },
    { sources: [{ type: "file", target: "a", content: "1" }] },
    { sources: [{ type: "file", target: "a", content: "2" }] },
    { installed: { target: ["1"] } },
    { installed: { host: ["1"] } },
    { shardIds: { root: "1" } },
    { code: "1" },
  ];
  expect(new Set(await Promise.all(changes.map(keyWith))).size).toBe(changes.length);
});

test.each([
  { file: "/elsewhere/other.json" },
  { fields: { platforms: ["x86_64-linux-gnu"], description: "Another text" } },
  { settings: { jobs: 9, out: "/out", verbose: true, inMemory: true } },
])("%j does not", async (change) => {
  expect(await keyWith(change)).toBe(await keyWith());
});

test("the wrappers and the bundled auditor are part of the code's fingerprint", () => {
  const root = folderWith();
  for (const folder of ["dist", "packages/toolchain/shell", "platforms/symbols"])
    cpSync(shippedPath(folder), join(root, folder), { recursive: true });
  const fingerprints = [codeFingerprint(root)];
  expect(fingerprints[0]).toBe(codeFingerprint());
  const chunk = readdirSync(join(root, "dist")).find((name) => name.startsWith("chunk-"));
  for (const file of [
    `dist/${chunk}`,
    "packages/toolchain/shell/compiler.sh",
    "packages/toolchain/shell/bin/atomic_patch",
  ]) {
    appendFileSync(join(root, file), "\n");
    fingerprints.push(codeFingerprint(root));
  }
  expect(new Set(fingerprints).size).toBe(4);
});
