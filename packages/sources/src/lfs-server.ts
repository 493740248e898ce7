import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { CrossbakeError, reportTask } from "@crossbake/core";
import { basicAuthorization, displayUrl, fetchToFile, offlineError, Refusal, type Store } from "@crossbake/store";
import { git, gitOnline } from "./git.ts";
import { isLocal } from "./git-address.ts";

const MEDIA_TYPE = "application/vnd.git-lfs+json";

export interface LfsObject {
  oid: string;
  size: number;
}

interface Offer extends LfsObject {
  actions?: { download?: { href: string; header?: Record<string, string> } };
  error?: { message?: string };
}

export interface Repository {
  url: string;
  gitDir: string;
}

/** Gives a function that puts one of `objects` in the store. The server is asked once, when the first is wanted. */
export function lfsFetcher(
  store: Store,
  repository: Repository,
  objects: readonly LfsObject[],
): (oid: string, label: string) => Promise<string> {
  let offers: Promise<Offer[]> | undefined;
  return async (oid, label) => {
    offers ??= askFor(store, repository, objects);
    const { actions, error } = (await offers).find((offer) => offer?.oid === oid) ?? {};
    const { href = "", header = {} } = actions?.download ?? {};
    if (!isHttp(href))
      throw new CrossbakeError("not-found", `The LFS server says: ${error?.message ?? "nothing of it"}`);
    const headers = Object.fromEntries(
      Object.entries(header ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
    );
    return store.withTemporaryFolder("lfs", async (folder) => {
      const file = join(folder, "body");
      await reportTask(store.emit, `Downloading ${label}`, (progress) =>
        fetchToFile(href, file, progress, { headers }),
      );
      return store.addFile(file, oid, displayUrl(href));
    });
  };
}

/** A request of Git LFS's batch API. */
async function askFor(store: Store, repository: Repository, objects: readonly LfsObject[]): Promise<Offer[]> {
  const url = `${await serverOf(repository)}/objects/batch`;
  if (store.offline) throw offlineError(displayUrl(url));
  const body = JSON.stringify({ operation: "download", transfers: ["basic"], objects });
  const text = await store.withTemporaryFolder("lfs", async (folder) => {
    const file = join(folder, "answer");
    const post = (login?: object): Promise<unknown> =>
      fetchToFile(url, file, () => {}, {
        body,
        emit: store.emit,
        headers: { accept: MEDIA_TYPE, "content-type": MEDIA_TYPE, ...login },
      });
    await post().catch(async (error: Error) => {
      const login = error.cause instanceof Refusal && error.cause.status === 401 && (await gitLogin(repository, url));
      if (!login) throw error;
      await post({ authorization: login });
    });
    return readFile(file, "utf8");
  });
  try {
    return [...JSON.parse(text).objects];
  } catch {
    throw new CrossbakeError("download-failed", `${displayUrl(url)} is no LFS server.`);
  }
}

/** The one of `.lfsconfig`, or else the one beside the repository. For SSH, that is asked over HTTPS. */
async function serverOf({ url, gitDir }: Repository): Promise<string> {
  const named = await lfsSetting(gitDir, "url");
  const remote = named || (await gitOnline(gitDir, ["ls-remote", "--get-url", "--", url])).trim();
  const web = remote
    .replace(/^(?:(?:ssh|git):\/\/(?:[^/@]*@)?([^/:]+)(?::\d+)?\/|[\w.-]+@([\w.-]+):\/?)/, "https://$1$2/")
    .replace(/\/+$/, "");
  if (isLocal(remote) || !isHttp(web)) throw new CrossbakeError("not-found", `${displayUrl(url)} has no LFS server.`);
  return named && isHttp(named) ? web : `${web.replace(/\.git$/, "")}.git/info/lfs`;
}

/** A setting of the commit's `.lfsconfig`, or nothing. */
export async function lfsSetting(gitDir: string, name: string): Promise<string> {
  const words = ["config", "--no-includes", "--blob", "HEAD:.lfsconfig", "--get", `lfs.${name}`];
  return (await git(gitDir, words).catch(() => "")).trim();
}

/** What the user's credential helper has for that server. */
async function gitLogin({ gitDir }: Repository, url: string): Promise<string | undefined> {
  const answer = await gitOnline(gitDir, ["credential", "fill"], `url=${new URL(url).href}\n\n`).catch(() => "");
  const [user, password] = ["username", "password"].map((key) => new RegExp(`^${key}=(.*)$`, "m").exec(answer)?.[1]);
  return user === undefined || password === undefined ? undefined : basicAuthorization({ user, password });
}

function isHttp(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}
