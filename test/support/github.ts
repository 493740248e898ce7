import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { sha256 } from "@crossbake/core";
import { folderWith, sh } from "./cli.ts";
import { serve } from "./server.ts";

export const TOKEN = "a-secret-token";
const PAGE_SIZE = 3;

/**
 * GitHub's REST API for releases, repositories and pull requests, as its docs describe it, with git behind it.
 * Assets' bytes come from a second origin. `tags` are those of published releases.
 * `faults` holds answers to give instead, once each, by the start of `METHOD path`.
 */
export async function serveGitHub({ immutable = false } = {}) {
  const state = { tags: [], releases: [], assets: [], pulls: [], readOnly: [], faults: {}, leaked: false, uploads: 0 };
  const root = folderWith();
  const folderOf = (name) => join(root, `${name}.git`);
  const git = (name, ...words) => spawnSync("git", ["-C", folderOf(name), ...words], { encoding: "utf8" }).stdout;
  const storage = await serve((request, response) => {
    state.leaked ||= "authorization" in request.headers;
    response.end(state.assets.find(({ id }) => request.url === `/${id}`).content);
  });
  let nextId = 1;

  /** Each gives a status, a body and headers. */
  function onRepository(name, route, query, body) {
    const factsOf = (repository) => ({
      ...{
        full_name: repository,
        default_branch: "trunk",
        permissions: { push: !state.readOnly.includes(repository) },
      },
      ...{ html_url: `${url}/${repository}`, clone_url: `${url}/${repository}.git` },
    });
    const fork = name.replace(/.*\//, "forker/");
    if (!existsSync(folderOf(name))) return [404, { message: "Not Found" }];
    if (route === "GET ") return [200, factsOf(name)];
    if (route === "GET /pulls") return [200, state.pulls.filter(({ head }) => head === query.get("head"))];
    if (route === "POST /forks") {
      git(name, "clone", "--bare", ".", folderOf(fork));
      return [202, factsOf(fork)];
    }
    const [owner, branch] = body.head.split(":");
    const isPushed = git(name.replace(/.*\//, `${owner}/`), "branch", "--list", branch);
    if (!isPushed || body.base !== "trunk" || state.pulls.some(({ head }) => head === body.head))
      return [422, { message: "Validation Failed" }];
    state.pulls.push({ ...body, html_url: `${url}/pull/${state.pulls.length + 1}` });
    return [201, state.pulls.at(-1)];
  }

  function onReleases(name, route, query, body, page) {
    const shown = (release) => ({
      ...release,
      immutable: immutable && !release.draft,
      upload_url: `${url}/upload/${release.id}{?name,label}`,
      html_url: `${url}/${release.draft ? "untagged" : "page"}`,
    });
    const publish = (release) => {
      if (state.tags.includes(release.tag_name)) return [422, { errors: [{ code: "already_exists" }] }];
      if (existsSync(folderOf(name))) git(name, "tag", release.tag_name);
      state.tags.push(release.tag_name);
      return [200, shown(Object.assign(release, { draft: false }))];
    };
    const own = state.releases.filter(({ repository }) => repository === name);
    if (route === "GET ") return page(own.toReversed().map(shown));
    if (route.startsWith("GET /tags/")) {
      const release = own.find(({ tag_name, draft }) => !draft && tag_name === decodeURIComponent(route.slice(10)));
      return release ? [200, shown(release)] : [404, {}];
    }
    if (route === "POST ") {
      if (existsSync(folderOf(name)) && !git(name, "branch")) return [422, { message: "Repository is empty." }];
      const release = { id: state.releases.length + 1, repository: name, tag_name: body.tag_name, draft: true };
      state.releases.push(release);
      return body.draft ? [201, shown(release)] : publish(release);
    }
    const [, method, id, assetId] = /^(\w+) \/(?:upload\/)?(\d+)?(?:assets\/(\d+))?/.exec(route);
    const asset = state.assets.find((each) => each.id === Number(assetId));
    const release = state.releases[(asset?.release ?? id) - 1];
    if (!release) return [404, {}];
    if (method === "PATCH") return body.draft === false && release.draft ? publish(release) : [200, shown(release)];
    // Every other asset has no digest, as those from before GitHub kept one.
    const listed = ({ content, ...rest }) => ({
      ...rest,
      digest: content && rest.id % 2 ? `sha256:${sha256(content)}` : null,
    });
    const assets = state.assets.filter((each) => each.release === release.id);
    if (method === "GET")
      return asset ? [302, {}, { location: `${storage.url}/${asset.id}` }] : page(assets.map(listed));
    if (shown(release).immutable) return [422, { message: "Cannot upload assets to an immutable release." }];
    if (method === "DELETE") {
      state.assets = state.assets.filter((each) => each !== asset);
      return [204];
    }
    if (assets.some((each) => each.name === query.get("name"))) return [422, { errors: [{ code: "already_exists" }] }];
    state.uploads++;
    state.assets.push({ id: nextId++, release: release.id, name: query.get("name"), state: "uploaded", content: body });
    return [201, listed(state.assets.at(-1))];
  }

  const { url } = await serve(async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, url);
    const answer = (status, body, headers) => response.writeHead(status, headers).end(JSON.stringify(body));
    const [, served] = /^\/(.*)\.git\//.exec(pathname) ?? [];
    if (served) return serveGit(root, request, response, state.readOnly.includes(served));
    const [, tag, file] = /\/releases\/download\/(.*)\/(.*)/.exec(decodeURIComponent(pathname)) ?? [];
    if (tag) {
      const release = state.releases.find(({ tag_name, draft }) => tag_name === tag && !draft);
      const asset = state.assets.find(({ name, release: id }) => name === file && id === release?.id);
      return asset ? answer(302, {}, { location: `${storage.url}/${asset.id}` }) : answer(404, {});
    }
    const content = await buffer(request);
    const [, name, releases, rest = pathname] = /^\/repos\/([^/]+\/[^/]+)(\/releases)?(.*)/.exec(pathname) ?? [];
    const route = `${request.method} ${rest}`;
    if (request.headers.authorization !== `Bearer ${TOKEN}`)
      return answer(401, { message: `Bad credentials: ${request.headers.authorization}` });
    const fault = Object.keys(state.faults).find((start) => route.startsWith(start));
    if (fault) {
      const [status, headers] = state.faults[fault];
      delete state.faults[fault];
      const starter = { name: query.get("name"), release: Number(rest.split("/")[2]), state: "starter" };
      if (status === 502) state.assets.push({ id: nextId++, ...starter });
      return answer(status, { message: "A fault" }, headers);
    }
    if (!name && !request.headers["content-length"]) return answer(400, { message: "Bad Content-Length" });
    const page = (items) => {
      const number = Number(query.get("page") ?? 1);
      const link = number * PAGE_SIZE < items.length ? `<${url}${pathname}?page=${number + 1}>; rel="next"` : "";
      return [200, items.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE), { link }];
    };
    const body = name && content.length > 0 ? JSON.parse(content) : content;
    answer(...(name && !releases ? onRepository : onReleases)(name, route, query, body, page));
  });

  /** Makes a repository, which is empty unless it gets files. */
  async function create(name, files) {
    await sh(root, 'git init -q --bare -b trunk "$0"', folderOf(name));
    const push =
      'git init -q; git add -A; git -c user.name=a -c user.email=a@example.org commit -qm first; git push -q "$0" HEAD:trunk';
    if (files) await sh(folderWith(files), push, folderOf(name));
  }
  return Object.assign(state, { url, create, git, folderOf });
}

/** Anyone may fetch, and a push needs the token. */
async function serveGit(root, request, response, isReadOnly) {
  const [path, query = ""] = request.url.split("?");
  if (request.url.includes("git-receive-pack")) {
    if (request.headers.authorization !== `Basic ${btoa(`x-access-token:${TOKEN}`)}`)
      return response.writeHead(401, { "www-authenticate": 'Basic realm="GitHub"' }).end();
    if (isReadOnly) return response.writeHead(403).end();
  }
  const { "content-type": CONTENT_TYPE, "content-encoding": HTTP_CONTENT_ENCODING } = request.headers;
  const env = {
    ...{ PATH: process.env.PATH, GIT_PROJECT_ROOT: root, GIT_HTTP_EXPORT_ALL: "1", REMOTE_USER: "pusher" },
    ...{ PATH_INFO: path, QUERY_STRING: query, REQUEST_METHOD: request.method, CONTENT_TYPE, HTTP_CONTENT_ENCODING },
  };
  const backend = spawn("git", ["http-backend"], { env });
  request.pipe(backend.stdin).on("error", () => {});
  const output = await buffer(backend.stdout);
  const end = output.indexOf("\r\n\r\n");
  const lines = output.toString("latin1", 0, end).split("\r\n");
  const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
  response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(end + 4));
}
