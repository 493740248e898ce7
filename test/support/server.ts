import { once } from "node:events";
import { createReadStream, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { folderWith, sh } from "./cli.ts";

/** A server on loopback that lasts until the test ends. `requests` lists the paths that were asked for. */
export async function serve(handler, tls) {
  const requests = [];
  const server = (tls ? createTlsServer : createServer)(tls ?? {}, (request, response) => {
    requests.push(request.url);
    handler(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address();
  return { url: `${tls ? "https" : "http"}://127.0.0.1:${port}`, port, requests, server };
}

/** A key and certificate for `serve`, from a new authority whose own certificate is the file `authority`. */
export async function privateTls() {
  const cwd = folderWith();
  const request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
  await sh(
    cwd,
    `mkdir trusted; ${request} -subj /CN=Authority -keyout ca.key -out trusted/ca.pem
    ${request} -subj /CN=server -addext subjectAltName=IP:127.0.0.1 -CA trusted/ca.pem -CAkey ca.key -keyout key -out cert`,
  );
  return {
    key: readFileSync(join(cwd, "key")),
    cert: readFileSync(join(cwd, "cert")),
    authority: join(cwd, "trusted/ca.pem"),
  };
}

export function serveFolder(folder) {
  return serve((request, response) => {
    const file = join(folder, decodeURIComponent(request.url));
    if (existsSync(file)) createReadStream(file).pipe(response);
    else response.writeHead(404).end();
  });
}

/** For processes that a test starts, whatever proxy the machine has. */
export const NO_PROXY = { no_proxy: "127.0.0.1", NO_PROXY: "127.0.0.1" };
