import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { isOnPath } from "@crossbake/core";
import { onTestFinished, vi } from "vitest";
import { folderWith, sh } from "./cli.ts";

const NGINX = "/usr/sbin/nginx";
export const HAS_NGINX = existsSync(NGINX);
export const HAS_REDIS = isOnPath("redis-server");

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function start(port, [program, ...words], cwd) {
  const child = spawn(program, words, { cwd, stdio: "ignore" });
  onTestFinished(() => child.kill("SIGKILL"));
  await vi.waitFor(async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect");
    socket.destroy();
  }, 60_000);
  return child;
}

/** nginx with WebDAV, on loopback until the test ends. Anyone may read; writing takes the token. */
export async function startCache(token) {
  const [port, folder] = [await freePort(), folderWith()];
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path tmp;`)
    .join(" ");
  const configuration = `daemon off; master_process off; pid nginx.pid; ${process.getuid() === 0 ? "user root;" : ""}
    events {}
    http { access_log off; ${temporary}
      server { listen 127.0.0.1:${port}; root data;
        location /cache/ {
          set $attempt "$request_method $http_authorization";
          if ($attempt ~ "^PUT (?!Bearer ${token}$)") { return 403; }
          dav_methods PUT; create_full_put_path on; client_max_body_size 0;
    } } }`;
  writeFileSync(join(folder, "nginx.conf"), configuration);
  await start(port, [NGINX, "-p", folder, "-e", "error.log", "-c", "nginx.conf"], folder);
  return { url: `http://127.0.0.1:${port}/cache`, folder: join(folder, "data/cache") };
}

export async function startRedis() {
  return (await restartableRedis()).url;
}

/** Redis on loopback until the test ends. After `kill`, `revive` starts it empty, or with what `save` last wrote. */
export async function restartableRedis() {
  const [port, folder] = [await freePort(), folderWith()];
  let child;
  const revive = async ({ empty = true } = {}) => {
    if (empty) rmSync(join(folder, "dump.rdb"), { force: true });
    child = await start(port, ["redis-server", "--bind", "127.0.0.1", "--port", `${port}`, "--save", ""], folder);
  };
  await revive();
  return {
    url: `redis://127.0.0.1:${port}`,
    revive,
    kill: () => child.kill("SIGKILL") && once(child, "exit"),
    save: () => sh(folder, `redis-cli -h 127.0.0.1 -p ${port} save`),
  };
}
