import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { borrowingStore, build, HOST, recipeFolder } from "../support/builds.ts";
import { CLI, folderWith } from "../support/cli.ts";
import { HAS_NGINX, HAS_REDIS, restartableRedis, startCache } from "../support/daemons.ts";
import { NO_PROXY } from "../support/server.ts";

const PATIENCE = { timeout: 300_000 };

/** Redis, a cache and workers. `count` says how often the workers' logs match a pattern. */
async function farm(workerCount) {
  const [{ url }, redis, store] = [await startCache("secret"), await restartableRedis(), await borrowingStore()];
  const env = { ...NO_PROXY, CROSSBAKE_REMOTE_CACHE: url, CROSSBAKE_REMOTE_CACHE_TOKEN: "secret" };
  let log = "";
  const workers = Array.from({ length: workerCount }, () => {
    const words = [CLI, "worker", "--queue", redis.url, "--remote-cache", url];
    const worker = spawn(process.execPath, words, { env: { ...process.env, ...env, ...store.env } });
    onTestFinished(() => worker.kill("SIGKILL"));
    worker.stderr.on("data", (text) => (log += text));
    return worker;
  });
  const count = (pattern) => log.match(new RegExp(pattern, "g"))?.length ?? 0;
  const seen = (pattern, times) =>
    vi.waitFor(() => expect(count(pattern), log).toBeGreaterThanOrEqual(times), PATIENCE);
  await seen("Joining the queue", workerCount);
  const submit = (script, platforms, settings) =>
    build(recipeFolder({ script, compilers: [] }), platforms, {
      env: { ...env, CROSSBAKE_HOME: folderWith(), ...settings },
      words: ["--queue", redis.url],
    });
  return { redis, workers, log: () => log, count, seen, submit };
}

describe.runIf(HAS_NGINX && HAS_REDIS)("a queue", () => {
  test("builds each of 18 platforms once, through three restarts of Redis", async () => {
    const { redis, log, count, seen, submit } = await farm(2);
    const submitted = submit("sleep 0.5; echo $target >$prefix/target", "*");
    await seen(": script", 3);
    await redis.kill();
    await redis.revive();
    await seen(": script", 7);
    await redis.save();
    await seen(": script", 10);
    await redis.kill();
    await redis.revive({ empty: false });
    await seen(": script", 14);
    await redis.kill();
    await seen("Demo \\S+: done", 14);
    await redis.revive();
    const { builds, stderr } = await submitted;
    expect(
      builds.map(({ status }) => status),
      stderr,
    ).toEqual(Array(18).fill("built"));
    expect([count(": script"), log().match(/The queue: .*/g), stderr.match(/has gone away/g).length]).toEqual([
      18,
      null,
      3,
    ]);
  });

  test("leaves a long build with its worker when Redis forgets it, although another is idle", async () => {
    const { redis, count, seen, submit } = await farm(2);
    const submitted = submit("sleep 6; touch $prefix/done", HOST);
    await seen(": script", 1);
    await redis.kill();
    await redis.revive();
    expect([(await submitted).last.status, count(": script")]).toEqual(["built", 1]);
  });

  test("that stays away fails what was not begun, keeps what was, and lets a worker stop", async () => {
    const { redis, workers, seen, submit } = await farm(1);
    const submitted = submit("sleep 1; touch $prefix/done", `${HOST},i686-linux-gnu`, {
      CROSSBAKE_QUEUE_OUTAGE_SECONDS: "15",
    });
    await seen(": script", 1);
    await redis.kill();
    workers[0].kill("SIGTERM");
    const [[exitStatus], { status, builds }] = await Promise.all([once(workers[0], "exit"), submitted]);
    expect([exitStatus, status]).toEqual([0, 3]);
    expect(builds.map(({ status, error }) => error?.code ?? status).sort()).toEqual(["built", "queue-unreachable"]);
  });
});
