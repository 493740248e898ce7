import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { sha256 } from "@crossbake/core";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { folderWith } from "../../../test/support/cli.ts";
import { serveFtp } from "../../../test/support/ftp.ts";
import { privateTls, serve } from "../../../test/support/server.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { download, normaliseSha256 } from "./index.ts";
import { loginsFor } from "./logins.ts";

const BODY = Buffer.from("line\n".repeat(50_000));
const give = (_, response) => response.end(BODY);
const basic = (login) => `Basic ${btoa(login)}`;
const useNetrc = (text) => vi.stubEnv("NETRC", join(folderWith({ netrc: text }), "netrc"));

beforeEach(() => {
  vi.stubEnv("no_proxy", "127.0.0.1,localhost");
  useNetrc("");
});
afterEach(() => void vi.unstubAllEnvs());

/** Gives the warnings of a download that has to bring BODY. */
async function fetched(url) {
  const store = await storeForTest();
  expect(readFileSync(await download(store, { label: "file", urls: [url], sha256: sha256(BODY) })).equals(BODY)).toBe(
    true,
  );
  return store.events.filter(({ type }) => type === "warning").map(({ message }) => message);
}
const failure = (url) =>
  fetched(url).then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("Retry-After", () => {
  test.each([
    [429, { "retry-after": "1" }],
    [403, { "retry-after": "1" }],
    [503, { date: "Sat, 01 Jan 2000 00:00:00 GMT", "retry-after": "Sat, 01 Jan 2000 00:00:01 GMT" }],
  ])("is waited out after %i with %j", async (status, headers) => {
    let opens;
    const { url, requests } = await serve((request, response) => {
      opens ??= Date.now() + 950;
      return Date.now() < opens ? response.writeHead(status, headers).end() : give(request, response);
    });
    expect([await fetched(`${url}/a`), requests]).toEqual([[`${url}/a asks for a wait of 1 s.`], ["/a", "/a"]]);
  });

  test.each([
    ["3600", "", 1],
    ["1", "1.5", 2],
  ])("of %s s is refused beyond the bound on all waits (%j)", async (seconds, bound, attempts) => {
    vi.stubEnv("CROSSBAKE_MAX_RETRY_AFTER", bound);
    const { url, requests } = await serve((_, response) => response.writeHead(429, { "retry-after": seconds }).end());
    const { message, hint } = await failure(url);
    expect(message + hint).toMatch(
      new RegExp(`wait of ${seconds} s.*at most ${bound || 300} s.*CROSSBAKE_MAX_RETRY_AFTER`),
    );
    expect(requests).toHaveLength(attempts);
  });
});

describe("a company's authority", () => {
  test("is trusted only once SSL_CERT_FILE or SSL_CERT_DIR names it", async () => {
    const tls = await privateTls();
    const { url } = await serve(give, tls);
    vi.stubEnv("SSL_CERT_FILE", "");
    expect(await failure(url)).toMatchObject({
      message: expect.stringContaining("failed once"),
      hint: expect.stringContaining("SSL_CERT_FILE"),
    });
    vi.stubEnv("SSL_CERT_FILE", "/no/such.pem");
    expect((await failure(url)).hint).toContain("/no/such.pem");
    vi.stubEnv("SSL_CERT_FILE", tls.authority);
    await fetched(url);
    await fetched((await serve((_, response) => response.writeHead(302, { location: url }).end())).url);
    vi.stubEnv("SSL_CERT_FILE", "").stubEnv("SSL_CERT_DIR", dirname(tls.authority));
    await fetched(url);
  });

  test("is trusted for a proxy, through it, and for the remote cache", async () => {
    const tls = await privateTls();
    const [origin, proxy, tunnels] = [await serve(give, tls), await serve(give, tls), []];
    proxy.server.on("connect", (request, socket) => {
      tunnels.push(request.url);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket
        .on("error", () => {})
        .pipe(connect(origin.port, "127.0.0.1").on("error", () => {}))
        .pipe(socket);
    });
    vi.stubEnv("SSL_CERT_FILE", tls.authority);
    const { remote } = await storeForTest({ remote: { url: origin.url } });
    expect(await remote.getBlob(sha256(BODY), join(folderWith(), "blob"))).toBe(true);
    vi.stubEnv("no_proxy", "").stubEnv("NO_PROXY", "").stubEnv("https_proxy", proxy.url);
    await fetched(origin.url);
    expect(tunnels).toEqual([`127.0.0.1:${origin.port}`]);
  });
});

describe(".netrc", () => {
  const guarded = async (login, answer = give) => {
    const seen = [];
    const server = await serve((request, response) => {
      seen.push(request.headers.authorization);
      return request.headers.authorization === (login && basic(login))
        ? answer(request, response)
        : response.writeHead(401).end();
    });
    return { ...server, seen };
  };

  test.each([
    ["machine a.test login me password p", "p"],
    ["\ufeff# machine a.test login old\r\nmachine A.test\r\n\tlogin me\r\n\tpassword #1\r\n", "#1"],
    ['machine b.test login x password y machine a.test account machine login me password "a \\"b\\\\"', 'a "b\\'],
    [
      "machine b.test\nmacdef init\nmachine a.test login x password y\n\nmachine a.test password default login me",
      "default",
    ],
  ])("%j is read", (text, password) => {
    useNetrc(text);
    expect(loginsFor(new URL("https://a.test/x"))[0]).toMatchObject({ user: "me", password });
  });

  test.each(["127.0.0.1", "localhost"])("logs in, and gives nothing to another server at %s", async (host) => {
    useNetrc("machine 127.0.0.1 login me password secret\ndefault login all password other");
    const other = await guarded(undefined);
    const first = await guarded("me:secret", (_, response) =>
      response.writeHead(302, { location: `http://${host}:${other.port}` }).end(),
    );
    await fetched(first.url);
    expect([first.seen, other.seen]).toEqual([[basic("me:secret")], [undefined]]);
  });

  test.each([
    ["https://a.test", "https://b.test", ["b", undefined]],
    ["https://a.test", "https://c.test", [undefined]],
    ["https://a.test", "http://a.test", [undefined]],
    ["https://a.test", "http://b.test", [undefined]],
    ["http://a.test", "https://a.test", ["a", undefined]],
    ["https://u:p@a.test", "https://c.test", [undefined]],
    ["https://u:p@a.test", "https://a.test/x", ["p"]],
    ["https://c.test", "https://c.test", [undefined, "d"]],
  ])("from %s to %s, the passwords tried are %j", (start, url, passwords) => {
    useNetrc("machine a.test login u password a machine b.test login u password b default login u password d");
    expect(loginsFor(new URL(url), new URL(start)).map((login) => login?.password)).toEqual(passwords);
  });

  test("an expired entry spoils no open download, and is in no error", async () => {
    useNetrc("machine 127.0.0.1 login me password secret");
    await fetched((await guarded(undefined)).url);
    const { message, hint } = await failure((await guarded("me:newer")).url);
    expect(message + hint).toMatch(/status 401.*\.netrc/);
    expect(message + hint).not.toMatch(new RegExp(`secret|${btoa("me:secret")}`));
  });
});

describe("ftp:", () => {
  const files = { "gnu/a b.tar": BODY };

  test("gives the bytes as they are, from a busy server or after a redirect", async () => {
    const location = `${(await serveFtp(files, { busy: 1 })).url}/gnu/a%20b.tar`;
    await fetched(location);
    await fetched((await serve((_, response) => response.writeHead(302, { location }).end())).url);
  });

  test("logs in as the address or .netrc says, and shows no password", async () => {
    const url = `${(await serveFtp(files, { user: "me", password: "p@ss" })).url}/gnu/a%20b.tar`;
    await fetched(url.replace("//", "//me:p%40ss@"));
    const { message, hint } = await failure(url.replace("//", "//me:secret@"));
    expect([message + hint, message]).toEqual([expect.not.stringContaining("secret"), expect.stringContaining("530")]);
    useNetrc("machine 127.0.0.1 login me password p@ss");
    await fetched(url);
  });

  test("tells a missing file, a large one and a path with a line break apart", async () => {
    const { url, commands } = await serveFtp(files);
    expect([(await failure(`${url}/a%0D%0ANOOP`)).code, commands]).toEqual(["bad-url", []]);
    expect((await failure(`${url}/gone`)).code).toBe("not-found");
    vi.stubEnv("CROSSBAKE_MAX_DOWNLOAD_SIZE", "1K");
    expect((await failure(`${url}/gnu/a%20b.tar`)).code).toBe("limit-exceeded");
  });
});

test("to a reader that may not list a bucket, 403 is a miss, and the cache stays in use", async () => {
  const bucket = new Map();
  const { url } = await serve(async (request, response) => {
    if (request.method === "PUT") bucket.set(request.url, Buffer.concat(await request.toArray()));
    if (!bucket.has(request.url)) return response.writeHead(403).end("<Error><Code>AccessDenied</Code></Error>");
    response.end(request.method === "GET" ? bucket.get(request.url) : undefined);
  });
  const { remote, events } = await storeForTest({ remote: { url } });
  const copy = folderWith();
  expect(await remote.getEntry("key", copy)).toBe(false);
  expect(await remote.putEntry("key", folderWith({ a: "text" }))).toBe(true);
  expect([await remote.getEntry("key", copy), readFileSync(join(copy, "a"), "utf8"), events]).toEqual([
    true,
    "text",
    [],
  ]);
});

test.each([
  ["application/xml", "<Error><Code>AccessDenied</Code></Error>", "not-found"],
  ["application/xml", "<Error><Code>SignatureDoesNotMatch</Code></Error>", "download-failed"],
  ["text/html", "Blocked", "download-failed"],
])("a download's 403 in %s that says %s is %s", async (type, text, code) => {
  const { url } = await serve((_, response) => response.writeHead(403, { "content-type": type }).end(text));
  expect((await failure(url)).code).toBe(code);
});

test("a hash may name its algorithm", () => expect(normaliseSha256(` SHA256:${sha256("")}`)).toBe(sha256("")));
