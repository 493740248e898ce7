import { readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "@crossbake/core";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { serveFiles } from "../../../test/support/debian.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { channelAddress } from "./client.ts";
import { fetchCondaFile, resolveCondaPackages, unpackCondaFile } from "./index.ts";

afterEach(() => vi.unstubAllEnvs());

async function channel(files) {
  vi.stubEnv("no_proxy", "127.0.0.1");
  vi.stubEnv("CROSSBAKE_CONDA_MIRROR", (await serveFiles(files)).url);
}

function index(subdir, ...records) {
  const entries = records.map(([name, version, depends = []]) => [
    `${name}-${version}-h0_0.conda`,
    { name, version, depends, subdir, build: "h0_0", build_number: 0, size: 7, sha256: sha256(name + version) },
  ]);
  return {
    [`${subdir}/repodata.json`]: JSON.stringify({
      info: { subdir },
      packages: {},
      "packages.conda": Object.fromEntries(entries),
    }),
  };
}

test("the channel's address comes from the client, which leaves fetch as it was", async () => {
  const usual = globalThis.fetch;
  expect(await channelAddress()).toMatch(/^https:\/\/[^/]+\/conda-forge$/);
  expect(globalThis.fetch).toBe(usual);
});

test("packages are locked by name, build and hash, with their dependencies on request", async () => {
  await channel({
    ...index("linux-64", ["tool", "1.2", ["data", "__glibc >=2.17"]], ["tool", "2.0"]),
    ...index("noarch", ["data", "3"]),
  });
  const store = await storeForTest();
  const tool = {
    name: "tool",
    version: "1.2",
    build: "h0_0",
    conda: "linux-64/tool-1.2-h0_0.conda",
    size: 7,
    sha256: sha256("tool1.2"),
  };
  expect(await resolveCondaPackages(store, { specs: ["tool=1"] })).toEqual([tool]);
  expect(await resolveCondaPackages(store, { specs: ["tool=1"], withDependencies: true })).toMatchObject([
    { conda: "noarch/data-3-h0_0.conda" },
    tool,
  ]);
  await expect(resolveCondaPackages(store, { specs: ["tool=3"] })).rejects.toMatchObject({ code: "conda-unresolved" });
});

test("a package is unpacked with its info, and only with the locked hash", async () => {
  const folder = folderWith({ "bin/tool": "program", "info/paths.json": "{}" });
  await sh(
    folder,
    "ln -s tool bin/link; tar -cf pkg-t.tar.zst --zstd bin; tar -cf info-t.tar.zst --zstd info; zip -q0 t.conda *.zst",
  );
  const bytes = readFileSync(join(folder, "t.conda"));
  await channel({ "linux-64/t.conda": bytes });
  const [store, out] = [await storeForTest(), folderWith()];
  const file = { conda: "linux-64/t.conda", size: bytes.length, sha256: sha256(bytes) };
  await expect(fetchCondaFile(store, { ...file, sha256: sha256("") })).rejects.toMatchObject({ code: "hash-mismatch" });
  await unpackCondaFile(store, file, out);
  const text = (path) => readFileSync(join(out, path), "utf8");
  expect([text("bin/tool"), text("info/paths.json"), readlinkSync(join(out, "bin/link"))]).toEqual([
    "program",
    "{}",
    "tool",
  ]);
});
