import { setTimeout as sleep } from "node:timers/promises";
import { CrossbakeError, hasErrorCode } from "@crossbake/core";
import type { Project } from "../jll/project.ts";
import type { Registration } from "../jll/registration.ts";
import type { GitHub } from "./github.ts";
import type { Repository, RepositoryFacts } from "./repository.ts";

/** A new fork takes a while to exist. */
const FORK_WAITS_SECONDS = [1, 5, 15, 40];

export interface Proposal extends Registration {
  project: Project;
  /** The page of the package's repository. */
  home: string;
  commit: string;
}

/** Opens the pull request that registers a release, or renews the open one. Returns its URL. */
export async function openPullRequest(github: GitHub, registry: Repository, proposal: Proposal): Promise<string> {
  const { project, home, commit, isNewPackage, files } = proposal;
  const { full_name: name, default_branch: base, permissions } = registry.facts;
  const title = `New ${isNewPackage ? "package" : "version"}: ${project.name} v${project.version}`;
  const branch = `register/${project.name}/v${project.version}`;
  const refspec = `+${await registry.commit(title, files)}:refs/heads/${branch}`;
  const needsFork = permissions?.push === false;
  const origin = needsFork
    ? ((await (await github.call(`/repos/${name}/forks`, { method: "POST" })).json()) as RepositoryFacts)
    : registry.facts;
  for (const wait of [...(needsFork ? FORK_WAITS_SECONDS : []), undefined]) {
    try {
      await registry.push([refspec], origin.clone_url);
      break;
    } catch (error) {
      if (wait === undefined || !hasErrorCode(error, "git-failed")) throw error;
      await sleep(1000 * wait);
    }
  }

  const head = `${origin.full_name.split("/")[0]}:${branch}`;
  const open = await github.call(`/repos/${name}/pulls?state=open&head=${encodeURIComponent(head)}`);
  const [earlier] = (await open.json()) as { html_url: string }[];
  if (earlier) return earlier.html_url;
  // The registry's checks read the commit from here.
  const body = [`- Repository: ${home}`, `- Version: v${project.version}`, `- Commit: ${commit}`].join("\n");
  const request = { method: "POST", body: () => JSON.stringify({ title, head, base, body }), accept: [422] };
  const response = await github.call(`/repos/${name}/pulls`, request);
  if (response.ok) return ((await response.json()) as { html_url: string }).html_url;
  throw new CrossbakeError(
    "register-failed",
    `GitHub refused the pull request: ${(await response.text()).slice(0, 300)}`,
    {
      hint: `The release is published. Open the pull request from ${head} yourself.`,
    },
  );
}
