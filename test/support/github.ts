import { buffer } from "node:stream/consumers";
import { sha256 } from "@crossbake/core";
import { serve } from "./server.ts";

export const TOKEN = "a-secret-token";
const PAGE_SIZE = 3;

/**
 * The release endpoints of GitHub's REST API, as its docs describe them. Assets' bytes come from a second origin.
 * `faults` holds answers to give instead, once each, by the start of `METHOD path`.
 */
export async function serveGitHub() {
  const state = { tags: [], assets: [], faults: {}, leaked: false, uploads: 0 };
  const storage = await serve((request, response) => {
    state.leaked ||= "authorization" in request.headers;
    response.end(state.assets.find(({ id }) => request.url === `/${id}`).content);
  });
  let nextId = 1;
  const { url } = await serve(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const [route, content] = [
      `${request.method} ${pathname.replace("/repos/acme/demo/releases", "")}`,
      await buffer(request),
    ];
    const answer = (status, body, headers) => response.writeHead(status, headers).end(JSON.stringify(body));
    if (request.headers.authorization !== `Bearer ${TOKEN}`)
      return answer(401, { message: `Bad credentials: ${request.headers.authorization}` });
    const fault = Object.keys(state.faults).find((start) => route.startsWith(start));
    if (fault) {
      const [status, headers] = state.faults[fault];
      delete state.faults[fault];
      if (status === 502) state.assets.push({ id: nextId++, name: searchParams.get("name"), state: "starter" });
      return answer(status, { message: "A fault" }, headers);
    }
    const release = { id: 1, upload_url: `${url}/upload{?name,label}`, html_url: `${url}/page` };
    // Every other asset has no digest, as those from before GitHub kept one.
    const shown = ({ content, ...asset }) => ({
      ...asset,
      digest: content && asset.id % 2 ? `sha256:${sha256(content)}` : null,
    });
    if (route.startsWith("GET /tags/"))
      return state.tags.includes(decodeURIComponent(route.slice(10))) ? answer(200, release) : answer(404, {});
    if (route === "POST ") return state.tags.push(JSON.parse(content).tag_name) && answer(201, release);
    if (route === "GET /1/assets") {
      const page = Number(searchParams.get("page") ?? 1);
      const link = page * PAGE_SIZE < state.assets.length ? `<${url}${pathname}?page=${page + 1}>; rel="next"` : "";
      return answer(200, state.assets.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE).map(shown), { link });
    }
    if (route === "POST /upload") {
      const name = searchParams.get("name");
      if (!request.headers["content-length"]) return answer(400, { message: "Bad Content-Length" });
      if (state.assets.some((asset) => asset.name === name))
        return answer(422, { errors: [{ code: "already_exists" }] });
      state.uploads++;
      state.assets.push({ id: nextId++, name, state: "uploaded", content });
      return answer(201, shown(state.assets.at(-1)));
    }
    const id = Number(route.split("/assets/")[1]);
    if (request.method === "GET") return answer(302, {}, { location: `${storage.url}/${id}` });
    state.assets = state.assets.filter((asset) => asset.id !== id);
    response.writeHead(204).end();
  });
  return Object.assign(state, { url });
}
