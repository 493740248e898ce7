import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { shippedPath } from "@crossbake/core";
import { expect, test } from "vitest";
import { CLI, folderWith, run } from "../support/cli.ts";
import { serveGitHub, TOKEN } from "../support/github.ts";
import { NO_PROXY, serve } from "../support/server.ts";

/** As much of a registry as `npm publish` and `npx` use. `packages` is in the order of publishing. */
async function serveRegistry() {
  const packages = new Map();
  const { url } = await serve(async (request, response) => {
    const [name, tarball] = decodeURIComponent(request.url.slice(1)).split("/-/");
    if (request.method === "PUT") packages.set(name, await json(request));
    const found = packages.get(name);
    if (!found) response.writeHead(404).end("{}");
    else response.end(tarball ? Buffer.from(found._attachments[tarball].data, "base64") : JSON.stringify(found));
  });
  return { url, packages };
}

test("the tutorial's commands lead from a folder of C to npm and a release", async () => {
  const page = readFileSync(shippedPath("docs/tutorial.md"), "utf8");
  const commands = [...page.matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block).join("");
  const [github, registry] = [await serveGitHub(), await serveRegistry()];
  const tools = folderWith({ npmrc: `${registry.url.replace("http:", "")}/:_authToken=none\n` });
  symlinkSync(CLI, join(tools, "crossbake"));
  const env = {
    ...NO_PROXY,
    PATH: `${tools}:${process.env.PATH}`,
    GITHUB_API_URL: github.url,
    GITHUB_TOKEN: TOKEN,
  };
  // A first build may need the real registry, and so only the page's own npm gets the stand-in.
  const options = `--registry=${registry.url} --userconfig="$0/npmrc" --cache="$0/cache"`;
  const ownRegistry = ["npm", "npx"].map((name) => `${name}() { command ${name} ${options} "$@"; }\n`);
  const { status, stdout, stderr } = await run(["bash", "-ec", ownRegistry.join("") + commands, tools], {
    cwd: folderWith(),
    env,
  });

  expect(status, stderr).toBe(0);
  expect(stdout).toContain("3 of 3 builds reproduced.");
  expect(stdout).toContain("\nHello, you!\n");
  expect([...registry.packages.keys()]).toEqual(
    ["-darwin-arm64", "-linux-x64", "-win32-x64", ""].map((end) => `@acme/greet${end}`),
  );
  expect(github.tags).toEqual(["greet-v1.0.0+0"]);
  expect(github.assets.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["greet.v1.0.0.aarch64-apple-darwin.tar.gz", "greet.v1.0.0.json", "SHA256SUMS"]),
  );
});
