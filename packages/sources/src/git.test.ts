import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "@crossbake/core";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { folderWith, sh } from "../../../test/support/cli.ts";
import { privateTls, serve } from "../../../test/support/server.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { fetchSources, sourceIdentities } from "./index.ts";

const COMMIT = "git -c user.name=t -c user.email=t@t.invalid commit -qm m; git update-server-info; git rev-parse HEAD";
const MEDIA_TYPE = "application/vnd.git-lfs+json";
const pointer = (text) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256(text)}\nsize ${text.length}\n`;

beforeEach(
  () =>
    void vi.stubEnv("no_proxy", "127.0.0.1").stubEnv("NETRC", "/dev/null").stubEnv("GIT_CONFIG_GLOBAL", "/dev/null"),
);
afterEach(() => void vi.unstubAllEnvs());

async function repository(files, script = "true") {
  const url = folderWith(files);
  const commit = (await sh(url, `git init -q; git add .; ${script}; ${COMMIT}`)).trim();
  return { type: "git", url, commit, unpackTarget: "", submodules: true };
}

async function checkedOut(source, options) {
  const store = await storeForTest(options);
  const [{ path }] = await fetchSources(store, { sources: [source] });
  const warnings = store.events.filter(({ type }) => type === "warning").map(({ message }) => message);
  return { path, home: store.home, warnings, read: (name) => readFileSync(join(path, name), "utf8") };
}

/** Serves a repository as `/r`, and `texts` by Git LFS's batch API from storage of another origin. */
async function forge(folder, texts, { login, tls } = {}) {
  const storage = await serve(({ url, headers }, response) => {
    const text = texts.find((text) => url === `/${sha256(text)}?signature`);
    return headers.authorization === "Ticket"
      ? response.end(text === "swapped" ? "other" : text)
      : response.writeHead(403).end();
  });
  return serve(async (request, response) => {
    const { url, method, headers } = request;
    const file = join(folder, ".git", url.replace(/^\/r|\?.*/g, ""));
    if (method === "GET")
      return existsSync(file) ? createReadStream(file).pipe(response) : response.writeHead(404).end();
    if (url !== "/r.git/info/lfs/objects/batch") return response.writeHead(404).end();
    if (headers.accept !== MEDIA_TYPE || headers["content-type"] !== MEDIA_TYPE) return response.writeHead(406).end();
    if (headers.authorization !== (login && `Basic ${btoa(login)}`)) return response.writeHead(401).end();
    const { operation, objects } = JSON.parse(Buffer.concat(await request.toArray()));
    const offer = ({ oid, size }) =>
      operation === "download" && texts.some((text) => sha256(text) === oid && text.length === size)
        ? {
            oid,
            size,
            actions: { download: { href: `${storage.url}/${oid}?signature`, header: { Authorization: "Ticket" } } },
          }
        : { oid, size, error: { code: 404, message: "Object does not exist" } };
    response.end(JSON.stringify({ objects: objects.map(offer) }));
  }, tls);
}

test("a submodule with update = none is left empty, and the others are checked out", async () => {
  const inner = await repository({ note: "inner" });
  const modules = `[submodule "a"]\npath = a\nurl = ${inner.url}\n[submodule "big"]\npath = big\nupdate = none\n`;
  const links = ["a", "big"].map((name) => `git update-index --add --cacheinfo 160000,${inner.commit},${name}`);
  const { path, read } = await checkedOut(await repository({ ".gitmodules": modules }, links.join(";")));
  expect([read("a/note"), readdirSync(join(path, "big"))]).toEqual(["inner", []]);
});

test("git trusts SSL_CERT_FILE", async () => {
  const [source, tls] = [await repository({ a: "text" }), await privateTls()];
  const url = `${(await forge(source.url, [], { tls })).url}/r`;
  vi.stubEnv("SSL_CERT_FILE", "");
  await expect(checkedOut({ ...source, url })).rejects.toThrow(/certificate/i);
  vi.stubEnv("SSL_CERT_FILE", tls.authority);
  expect((await checkedOut({ ...source, url })).read("a")).toBe("text");
});

describe("Git LFS", () => {
  const files = {
    ".gitattributes": "*.bin filter=lfs -text\n",
    "d/a b.bin": pointer("model"),
    "sample.txt": pointer("model"),
  };

  test("files come from the server beside the repository, with git's login, and then from the store", async () => {
    const local = await repository(files, "git update-index --chmod=+x 'd/a b.bin'");
    const source = { ...local, url: `${(await forge(local.url, ["model"], { login: "me:secret" })).url}/r` };
    const helper = '[credential]\nhelper = "!f() { echo username=me; echo password=secret; }; f"\n';
    vi.stubEnv("GIT_CONFIG_GLOBAL", join(folderWith({ config: helper }), "config"));
    const { path, read, home, warnings } = await checkedOut(source);
    expect([read("d/a b.bin"), read("sample.txt"), warnings]).toEqual(["model", pointer("model"), []]);
    expect([statSync(join(path, "d/a b.bin")).mode & 0o100, await sh(path, "git status --short")]).toEqual([0o100, ""]);
    expect((await checkedOut(source, { home, offline: true })).read("d/a b.bin")).toBe("model");
  });

  test("files come from a local repository's objects, unless lfs is false, which is another source", async () => {
    const place = `.git/lfs/objects/${sha256("model").replace(/^(..)(..)/, "$1/$2/$&")}`;
    const source = await repository(files, `mkdir -p $(dirname ${place}); printf model >${place}`);
    const plain = { ...source, lfs: false };
    expect([(await checkedOut(source)).read("d/a b.bin"), (await checkedOut(plain)).read("d/a b.bin")]).toEqual([
      "model",
      pointer("model"),
    ]);
    const [first, second] = await sourceIdentities({ sources: [source, plain] });
    expect(first).not.toEqual(second);
  });

  test(".lfsconfig is followed, and a file that is missing or wrong stays a pointer, with one warning", async () => {
    const { url } = await forge("", ["model", "swapped", "large"]);
    const { read, warnings } = await checkedOut(
      await repository({
        ...files,
        ".lfsconfig": `[lfs]\nurl = ${url}/r.git/info/lfs\nfetchexclude = docs, tests\n`,
        "a.bin": pointer("swapped"),
        "b.bin": pointer("gone"),
        "tests/c.bin": pointer("large"),
      }),
    );
    expect(["d/a b.bin", "a.bin", "b.bin", "tests/c.bin"].map(read)).toEqual([
      "model",
      ...["swapped", "gone", "large"].map(pointer),
    ]);
    expect(warnings).toEqual([expect.stringMatching(/2 Git LFS pointers.*"a.bin"/)]);
    expect(warnings[0]).not.toContain("signature");
  });
});
