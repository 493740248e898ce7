import { CrossbakeError } from "@crossbake/core";
import { parseToml } from "@crossbake/julia";
import type { Jll } from "../jll/files.ts";
import type { Repository } from "./repository.ts";

/** What GitHub offers to put into a new repository. */
const STARTER_FILE = /^(\..*|README.*|LICEN[CS]E.*)$/i;

/** The commit that holds a JLL, and the way to send it with its tag. */
export interface JllCommit {
  commit: string;
  push(): Promise<void>;
}

/** Throws `not-committed` where that would move a tag, or overwrite another project. */
export async function commitJll(repository: Repository, { project, files }: Jll, tag: string): Promise<JllCommit> {
  const { full_name: name } = repository.facts;
  const tagged = await repository.fetch(`refs/tags/${tag}`);
  if (tagged) {
    for (const [path, text] of Object.entries(files).filter(([path]) => /\.(toml|jl)$/.test(path))) {
      if ((await repository.read(path, tagged)) === text) continue;
      throw refusal(`the tag ${tag} of ${name} has another ${path}`, "Deploy with a higher --build-number.");
    }
    return { commit: tagged, push: async () => {} };
  }
  const present = await repository.list();
  const owner = parseToml((await repository.read("Project.toml")) ?? "", `The Project.toml of ${name}`).uuid;
  if (owner !== project.uuid && !present.every((path) => STARTER_FILE.test(path)))
    throw refusal(`${name} holds another project`, `Deploy to a repository of its own, such as ${project.name}.jl.`);
  const { LICENSE: _, ...code } = files;
  const message = `${project.name} build ${project.version}`;
  const commit = await repository.commit(message, present.includes("LICENSE") ? code : files, ["src", ".pkg"]);
  // GitHub makes no release, not even a draft, in an empty repository.
  if (!repository.head) await repository.push([`${commit}:${repository.branch}`]);
  return { commit, push: () => repository.push([`${commit}:${repository.branch}`, `${commit}:refs/tags/${tag}`]) };
}

function refusal(reason: string, hint: string): CrossbakeError {
  return new CrossbakeError("not-committed", `The JLL is not committed: ${reason}.`, { hint });
}
