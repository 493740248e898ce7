import { once } from "node:events";
import { createReadStream, existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A server on loopback that lasts until the test ends. `requests` lists the paths that were asked for. */
export async function serve(handler) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    handler(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address();
  return { url: `http://127.0.0.1:${port}`, port, requests };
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
