import { CrossbakeError, hasErrorCode, reportTask } from "@crossbake/core";
import { git, gitOnline } from "@crossbake/sources";
import type { Store } from "@crossbake/store";
import type { GitHub } from "./github.ts";

/** Git gets the token from the environment, so it is in no command line and no file. */
const CREDENTIALS = "!f() { echo username=x-access-token; echo password=$(echo ${GITHUB_TOKEN:-$GH_TOKEN}); }; f";

/** What GitHub says about a repository. */
export interface RepositoryFacts {
  full_name: string;
  clone_url: string;
  html_url: string;
  default_branch: string;
  permissions?: { push?: boolean };
}

/** A repository on GitHub, with a clone of as little as is needed. */
export class Repository {
  private constructor(
    readonly facts: RepositoryFacts,
    private readonly clone: string,
    /** The newest commit of the default branch. An empty repository has none. */
    public head?: string,
  ) {}

  static async open(store: Store, github: GitHub, name: string): Promise<Repository> {
    const response = await github.call(`/repos/${name}`, { accept: [404] });
    if (!response.ok) {
      throw new CrossbakeError("deploy-failed", `GitHub shows this token no repository ${name}.`, {
        hint: "Create it, which may be empty, or check the name and the token.",
      });
    }
    const repository = new Repository((await response.json()) as RepositoryFacts, await store.temporaryFolder("push"));
    await git(repository.clone, ["init", "--quiet", "--bare", "--template="]);
    repository.head = await reportTask(store.emit, `Fetching ${name}`, () => repository.fetch(repository.branch));
    return repository;
  }

  get branch(): string {
    return `refs/heads/${this.facts.default_branch}`;
  }

  /** The commit of a branch or tag, if there is one of that name. */
  async fetch(ref: string): Promise<string | undefined> {
    const url = this.facts.clone_url;
    if (!(await this.#online(url, ["ls-remote", "--", url, ref]))) return undefined;
    await this.#online(url, ["fetch", "--quiet", "--depth=1", "--no-tags", "--", url, ref]);
    return this.resolve("FETCH_HEAD^{commit}");
  }

  async resolve(name: string): Promise<string> {
    return (await git(this.clone, ["rev-parse", name])).trim();
  }

  /** The names at the top of the default branch. */
  async list(): Promise<string[]> {
    if (!this.head) return [];
    return (await git(this.clone, ["ls-tree", "-z", "--name-only", this.head])).split("\0").filter(Boolean);
  }

  async read(path: string, commit = this.head): Promise<string | undefined> {
    if (!commit || !(await git(this.clone, ["ls-tree", commit, "--", path]))) return undefined;
    return git(this.clone, ["cat-file", "blob", `${commit}:${path}`]);
  }

  /** Makes a commit on top of the default branch, and sends nothing. */
  async commit(message: string, files: Record<string, string>, removed: readonly string[] = []): Promise<string> {
    const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}`;
    const stream = [
      ...["commit refs/heads/new", `committer ${await this.#committer()}`, data(message)],
      ...(this.head ? [`from ${this.head}`] : []),
      ...removed.map((path) => `D ${path}`),
      ...Object.entries(files).map(([path, text]) => `M 100644 inline ${JSON.stringify(path)}\n${data(text)}`),
    ];
    await git(this.clone, ["fast-import", "--quiet", "--force"], `${stream.join("\n")}\n`);
    return this.resolve("refs/heads/new");
  }

  /** All or nothing. `url` may be a fork's. */
  async push(refspecs: readonly string[], url = this.facts.clone_url): Promise<void> {
    await this.#online(url, ["push", "--quiet", "--atomic", "--", url, ...refspecs]);
  }

  /** The user, where git knows who that is. */
  async #committer(): Promise<string> {
    try {
      return (await gitOnline(this.clone, ["-c", "user.useConfigOnly=true", "var", "GIT_COMMITTER_IDENT"])).trim();
    } catch (error) {
      if (!hasErrorCode(error, "git-failed")) throw error;
      return `Crossbake <crossbake@localhost> ${Math.floor(Date.now() / 1000)} +0000`;
    }
  }

  #online(url: string, words: readonly string[]): Promise<string> {
    const helper = `credential.${new URL(url).origin}.helper`;
    return gitOnline(this.clone, ["-c", "credential.helper=", "-c", `${helper}=${CREDENTIALS}`, ...words]);
  }
}
