import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { sha256, shippedPath } from "@crossbake/core";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { folderWith } from "../../../test/support/cli.ts";
import { serve } from "../../../test/support/server.ts";
import { storeForTest } from "../../../test/support/store.ts";
import { download, evict, freeBytes, listEntries, openStore } from "./index.ts";

const BODY = Buffer.from("0123456789".repeat(5000));
const HASH = sha256(BODY);

beforeEach(() => void vi.stubEnv("no_proxy", "127.0.0.1"));
afterEach(() => void vi.unstubAllEnvs());

describe("a download", () => {
  const fetchFrom = async (handler, hash = HASH) => {
    const [store, server] = [await storeForTest(), await serve(handler)];
    return {
      store,
      ...server,
      result: download(store, { label: "file", urls: [`${server.url}/start`], sha256: hash }),
    };
  };

  test("follows redirects, retries a 503, resumes a cut connection, and shows progress", async () => {
    const ranges = [];
    const { result, store } = await fetchFrom((request, response) => {
      if (request.url === "/start") return response.writeHead(302, { location: "/file" }).end();
      ranges.push(request.headers.range);
      if (ranges.length === 1) return response.writeHead(503).end();
      if (ranges.length === 2)
        return response
          .writeHead(200, { "content-length": BODY.length })
          .write(BODY.subarray(0, 1000), () => setTimeout(() => response.destroy(), 200));
      response
        .writeHead(206, { "content-range": `bytes 1000-${BODY.length - 1}/${BODY.length}` })
        .end(BODY.subarray(1000));
    }, ` ${HASH.toUpperCase()} `);
    expect(readFileSync(await result)).toEqual(BODY);
    expect(ranges).toEqual([undefined, undefined, "bytes=1000-"]);
    expect(store.events.findLast(({ type }) => type === "task-progress").bytes).toBe(BODY.length);
  });

  test.each([
    ["mislabels a .tar.gz", gzipSync(BODY)],
    ["compresses unasked", BODY],
  ])("is right where the server %s", async (_, file) => {
    const { result } = await fetchFrom(
      (_, response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(BODY)),
      sha256(file),
    );
    expect(readFileSync(await result)).toEqual(file);
  });

  test("of an error page shows both hashes and what came, and stores nothing", async () => {
    const page = "<!DOCTYPE html><html>Please log in</html>";
    const { result, store, url } = await fetchFrom((_, response) => response.end(page));
    await expect(result).rejects.toThrow(new RegExp(`${url}/start[^]*${HASH}[^]*${sha256(page)}[^]*HTML`));
    expect(await listEntries(store)).toEqual([]);
  });

  test("goes through the proxy of http_proxy", async () => {
    const proxy = await serve((_, response) => response.end(BODY));
    vi.stubEnv("no_proxy", "").stubEnv("NO_PROXY", "").stubEnv("http_proxy", proxy.url);
    const { result, url, requests } = await fetchFrom((_, response) => response.writeHead(404).end());
    await result;
    expect([proxy.requests, requests]).toEqual([[`${url}/start`], []]);
  });

  test.each([
    ["CROSSBAKE_MAX_DOWNLOAD_SIZE", "1K", (response) => response.end(BODY)],
    ["CROSSBAKE_MAX_REDIRECTS", "2", (response) => response.writeHead(302, { location: "/start" }).end()],
    ["CROSSBAKE_STALL_SECONDS", "0.2", (response) => response.write("x")],
  ])("stops at %s, and names it", async (setting, value, answer) => {
    vi.stubEnv(setting, value).stubEnv("CROSSBAKE_DOWNLOAD_RETRIES", "0");
    const error = await (await fetchFrom((_, response) => answer(response))).result.catch((error) => error);
    expect(error.message + error.hint).toContain(setting);
  });

  test("that was damaged in the store is fetched again", async () => {
    const { result, store, url, requests } = await fetchFrom((_, response) => response.end(BODY));
    const path = await result;
    chmodSync(path, 0o644);
    writeFileSync(path, "cut");
    const next = await storeForTest({ home: store.home });
    expect(readFileSync(await download(next, { label: "file", urls: [url], sha256: HASH }))).toEqual(BODY);
    expect(requests).toHaveLength(2);
  });
});

describe("eviction", () => {
  /** Three entries of 100 kB. `a` was used most often, and longest ago. */
  async function filledStore() {
    const home = folderWith();
    for (const keys of ["abc", "ac", "a"]) {
      const store = await openStore({ home, emit: () => {} });
      for (const key of keys)
        await store.obtain("thing", key, async (folder) =>
          writeFileSync(join(folder, "data"), Buffer.alloc(100_000, 1)),
        );
      await store.close();
    }
    for (const [time, key] of [..."abc"].entries()) utimesSync(join(home, "uses/thing", key), time + 1, time + 1);
    return storeForTest({ home });
  }
  const removedBy = async (store, limits) =>
    (await evict(store, { policy: "lru", ...limits })).removed.map(({ key }) => key).join("");

  test.each([
    [{ maxEntries: 2 }, "a"],
    [{ maxEntries: 1, policy: "lfu" }, "bc"],
    [{ maxBytes: 150_000 }, "ab"],
    [{ maxBytes: 1e9 }, ""],
  ])("%j removes %j", async (limits, keys) => {
    const store = await filledStore();
    expect(await removedBy(store, limits)).toBe(keys);
    expect(readdirSync(join(store.home, "entries/thing"))).toHaveLength(3 - keys.length);
  });

  test("keeps space free, but spares what another run uses", async () => {
    const store = await filledStore();
    await (await storeForTest({ home: store.home })).find("thing", "a");
    expect(await removedBy(store, { minFreeBytes: 2 * (await freeBytes(store)) })).toBe("bc");
  });

  test("rebuilds a lost index", async () => {
    const store = await filledStore();
    const sizes = async () => (await listEntries(store)).map(({ key, bytes }) => [key, bytes]);
    const before = await sizes();
    for (const area of ["uses", "sizes"]) rmSync(join(store.home, area), { recursive: true });
    expect([await sizes(), before.length]).toEqual([before, 3]);
  });
});

test("a killed run's lock is taken over, and its half-made entry is never believed", async () => {
  const home = folderWith();
  const program = `const { openStore } = await import(${JSON.stringify(shippedPath("packages/store/src/index.ts"))});
    const store = await openStore({ home: process.argv[1], emit() {} });
    await store.obtain("thing", "a", (folder) => new Promise(() => setInterval(() => console.log(folder), 10)));`;
  const child = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "-e", program, home], {
    cwd: shippedPath(),
  });
  const staging = String((await once(child.stdout, "data"))[0]).split("\n")[0];
  child.kill("SIGKILL");
  await once(child, "close");
  const store = await openStore({ home, emit: () => {} });
  const entry = await store.obtain("thing", "a", async (folder) => writeFileSync(join(folder, "whole"), ""));
  await store.close();
  expect([readdirSync(entry), existsSync(staging)]).toEqual([["whole"], false]);
});

test("a store of a newer format is left alone", async () => {
  await expect(
    openStore({ home: folderWith({ "store.json": { formatVersion: 2 } }), emit() {} }),
  ).rejects.toMatchObject({ code: "store-too-new" });
});
