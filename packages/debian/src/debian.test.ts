import { readdirSync } from "node:fs";
import { isOnPath, sha256 } from "@crossbake/core";
import { download, listEntries } from "@crossbake/store";
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { folderWith, programsOnly } from "../../../test/support/cli.ts";
import { archiveOf, lockedFiles, serveFiles, serveImage, signer } from "../../../test/support/debian.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { aptMirrors } from "./host-sources.ts";
import { fetchDebianSource, fetchDebs, fetchSourceByHash, findMirror, resolveDebs } from "./index.ts";

const NOBODY = "http://127.0.0.1:9";
const TARBALL = "the source";
const lookUp = (store, packages = ["tool"], more = {}) =>
  resolveDebs(store, { packages, withDependencies: true, ...more });
const sourcesNaming = (url, comment = "") => ({
  "etc/apt/sources.list.d/debian.sources": `Types: deb\n${comment}URIs: ${url}\nSuites: trixie\nComponents: main\n`,
});

let key;
let sound;
beforeEach(({ skip }) => {
  skip(!isOnPath("gpg"), "there is no gpg to sign with");
  vi.stubEnv("CROSSBAKE_DEBIAN_KEYRING", key.keyring);
  vi.stubEnv("CROSSBAKE_DEBIAN_IMAGE", `127.0.0.1:9/debian@sha256:${"0".repeat(64)}`);
  vi.stubEnv("CROSSBAKE_DEBIAN_MIRROR", "");
  vi.stubEnv("CROSSBAKE_DOWNLOAD_RETRIES", "0");
  vi.stubEnv("no_proxy", "127.0.0.1");
  // As on a host without apt. The end-to-end tests download through it.
  vi.stubEnv("PATH", withoutApt);
});
afterEach(() => vi.unstubAllEnvs());

let withoutApt;
beforeAll(async () => {
  if (!isOnPath("gpg")) return;
  key = await signer();
  const packages = { tool: { Depends: "libtool1" }, libtool1: {} };
  sound = {
    ...(await lockedFiles("index-check")),
    ...(await archiveOf(key, { packages, sources: { "demo_1.0.orig.tar.gz": TARBALL } })),
  };
  withoutApt = await programsOnly(["sh", "tar", "gpg", "gpgconf", "gpg-agent", "gpgv"]);
});

async function mirror(changes = {}) {
  const server = await serveFiles({ ...sound, ...changes });
  vi.stubEnv("CROSSBAKE_DEBIAN_MIRROR", server.url);
  return server;
}

describe("the signed index", () => {
  test("gives packages with their dependencies, and the time at which an archive has them", async () => {
    await mirror();
    const store = await storeForTest();
    expect(await lookUp(store)).toMatchObject([
      { name: "libtool1" },
      { name: "tool", sha256: sha256("tool"), seen: "20261122T091544Z" },
    ]);
    await expect(lookUp(store, ["toll"])).rejects.toMatchObject({
      code: "unknown-debian-package",
      hint: "Did you mean tool?",
    });
    expect(await lookUp(await storeForTest({ home: store.home, offline: true }))).toHaveLength(2);
  });

  test("gives a source by its name or by its hash alone", async () => {
    await mirror();
    const store = await storeForTest();
    await expect(fetchDebianSource(store, "demo", sha256("other"))).rejects.toThrow(`offered  ${sha256(TARBALL)}`);
    expect(await fetchSourceByHash(store, sha256("other"))).toBeUndefined();
    const { name, path } = await fetchSourceByHash(store, sha256(TARBALL));
    expect([name, path]).toEqual(["demo_1.0.orig.tar.gz", await fetchDebianSource(store, "demo", sha256(TARBALL))]);
  });

  test("serves a download that names it as its origin", async () => {
    await mirror();
    const [store, hash] = [await storeForTest(), sha256(TARBALL)];
    const urls = [() => fetchDebianSource(store, "demo", hash)];
    expect(await download(store, { label: "demo", urls, sha256: hash })).toContain(hash);
  });

  test("of an older suite is used for as long as the mirror has it", async () => {
    await mirror(await archiveOf(key, { suite: "bookworm", packages: { tool: { Version: "0.9" } } }));
    const store = await storeForTest();
    expect(await lookUp(store, ["tool"], { suites: ["bullseye", "bookworm"] })).toMatchObject([{ version: "0.9" }]);
    expect((await lookUp(store, ["tool"], { suites: ["bullseye"] })).at(-1).version).toBe("1");
  });

  const RELEASE = "dists/trixie/InRelease";
  test.for([
    ["is down", "could not be read", () => vi.stubEnv("CROSSBAKE_DEBIAN_MIRROR", NOBODY)],
    ["has altered it", "wrong signature", () => mirror({ [RELEASE]: sound[RELEASE].replace("21 Nov", "22 Nov") })],
    ["has not signed it", "wrong signature", () => mirror({ [RELEASE]: sound[RELEASE].replace(/^-----.*$/gm, "") })],
    ["signs with its own key", "not Debian's", () => mirror().then(() => vi.stubEnv("CROSSBAKE_DEBIAN_KEYRING", ""))],
    ["has another suite's", "not of trixie", async () => mirror({ [RELEASE]: await key.sign("Codename: sid\n") })],
  ])("is refused where the mirror %s, and nothing is stored", async ([, problem, prepare]) => {
    await prepare();
    const store = await storeForTest();
    await expect(lookUp(store)).rejects.toMatchObject({ kind: "host", message: expect.stringContaining(problem) });
    expect(await listEntries(store)).toEqual([]);
    expect(readdirSync(store.home).filter((name) => name.startsWith("debian"))).toEqual([]);
  });

  test("counts only in its signed part, and a list only with the signed hash", async () => {
    const forged = await archiveOf({ sign: (text) => text }, { packages: { tool: { Version: "666" } } });
    await mirror({ ...forged, [RELEASE]: `${forged[RELEASE]}\n${sound[RELEASE]}` });
    await expect(lookUp(await storeForTest())).rejects.toMatchObject({ code: "hash-mismatch" });
  });

  test("is checked by the host's gpgv once Debian has deleted the locked one", async ({ skip }) => {
    skip(!isOnPath("gpgv"), "there is no gpgv");
    await mirror(
      Object.fromEntries(
        Object.keys(sound)
          .filter((path) => path.includes("gpgv"))
          .map((path) => [path, undefined]),
      ),
    );
    expect(await lookUp(await storeForTest())).toHaveLength(2);
    vi.stubEnv("PATH", folderWith());
    await expect(lookUp(await storeForTest())).rejects.toMatchObject({ code: "debian-key-missing" });
  });
});

describe("a mirror is found", () => {
  const found = async (files, options) => findMirror(await storeForTest(options), folderWith(files));

  test("in apt's sources past a vendor's, and is remembered", async () => {
    const [vendor, { url }, home] = [await serveFiles({}), await serveFiles(sound), folderWith()];
    const list = `deb ${vendor.url}/debian stable main\ndeb ${url} bookworm main # ours\n`;
    expect(await found({ "etc/apt/sources.list": list }, { home })).toMatchObject({ addresses: [url], origin: "apt" });
    expect(vendor.requests).toEqual(["/debian/dists/trixie/InRelease"]);
    expect(await found({}, { home })).toMatchObject({ addresses: [url], origin: "apt" });
  });

  test("in python-apt-common's templates, where the remembered one is gone", async () => {
    const [old, { url }, home] = [await serveFiles(sound), await serveFiles(sound), folderWith()];
    await found(sourcesNaming(old.url), { home });
    old.server.close().closeAllConnections();
    const templates = { "usr/share/python-apt/templates/Debian.info": `Suite: {series}\nBaseURI: ${url}/\n` };
    expect(await found(templates, { home })).toMatchObject({ addresses: [url], origin: "templates" });
  });

  test("in Debian's image, with its archive, unless that is not the image of the digest", async () => {
    const { url } = await serveFiles(sound);
    const archive = `${NOBODY}/archive/debian/20260803T000000Z`;
    const { image, blobs } = await serveImage(sourcesNaming(url, `# ${archive}\n`));
    vi.stubEnv("CROSSBAKE_DEBIAN_IMAGE", image);
    const home = folderWith();
    blobs[image.split(":").at(-1)] += " ";
    await expect(found({}, { home })).rejects.toThrow(/No Debian mirror is configured[\s\S]*container image.*digest/);
    blobs[image.split(":").at(-1)] = blobs[image.split(":").at(-1)].trim();
    expect(await found({}, { home })).toEqual({ addresses: [url], archive, origin: "image" });
  });

  test("by one question, last", async () => {
    const { url } = await serveFiles(sound);
    vi.stubEnv("CROSSBAKE_CONDA_MIRROR", NOBODY);
    const [ask, home] = [vi.fn(async () => ` ${url} `), folderWith()];
    for (const _ of [1, 2])
      expect(await found({}, { ask, home })).toMatchObject({ addresses: [url], origin: "answer" });
    expect(ask).toHaveBeenCalledTimes(1);
  });

  test("in a cloud image's list, but not in what is disabled or another's", async () => {
    const root = folderWith({
      "etc/apt/mirrors": "# comment\nhttps://a.example/debian/\nhttps://b.example/debian\n",
      "etc/apt/sources.list": "deb mirror+file:/etc/apt/mirrors trixie main\ndeb https://c.example noble main\n",
      "etc/apt/sources.list.d/off.sources":
        "Types: deb\nURIs: https://d.example\nSuites: sid\nComponents: main\nEnabled: no\n",
    });
    expect(await aptMirrors(root, "apt")).toMatchObject([
      { addresses: ["https://a.example/debian", "https://b.example/debian"] },
    ]);
  });
});

describe("a file that Debian has deleted", () => {
  const gone = { filename: "pool/main/old+1.deb", size: 3, sha256: sha256("old"), seen: "20250101T000000Z" };
  const archive = async (files) => {
    const { url } = await serveFiles(files);
    vi.stubEnv("CROSSBAKE_DEBIAN_ARCHIVE", `${url}/debian/20200202T000000Z`);
  };

  test.for([
    [gone, "20250101T000000Z"],
    [{ ...gone, seen: undefined }, "20200202T000000Z"],
  ])("comes from the archive's snapshot of its time", async ([file, time]) => {
    await mirror();
    await archive({ [`debian/${time}/${gone.filename}`]: "old" });
    expect(await fetchDebs(await storeForTest(), [file])).toEqual([expect.stringContaining(gone.sha256)]);
  });

  test("has rotted where the archive has other bytes, but not where the mirror is down", async () => {
    await mirror();
    await archive({ [`debian/${gone.seen}/${gone.filename}`]: "bad" });
    await expect(fetchDebs(await storeForTest(), [gone])).rejects.toMatchObject({ code: "pin-rotted" });
    vi.stubEnv("CROSSBAKE_DEBIAN_MIRROR", NOBODY);
    await expect(fetchDebs(await storeForTest(), [gone])).rejects.toMatchObject({ code: "download-failed" });
  });
});
