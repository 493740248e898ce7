import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sh } from "./cli.ts";
import { TOKEN } from "./github.ts";
import { NO_PROXY } from "./server.ts";

const DEFAULTS = { version: "1.0.0", platforms: "supported_platforms()", products: "[]", dependencies: "[]" };

/** Writes `N/Name/build_tarballs.jl` into a tree, and gives its path. The parts are Julia. */
export function addRecipe(tree, name, parts = {}) {
  const { version, platforms, products, dependencies, sources = "[]", keywords = "" } = { ...DEFAULTS, ...parts };
  const { script = `echo ${version} >$prefix/$SRC_NAME`, before = "" } = parts;
  const file = join(tree, name[0], name, "build_tarballs.jl");
  mkdirSync(dirname(file), { recursive: true });
  const call = `build_tarballs(ARGS, "${name}", v"${version}", ${sources}, script, ${platforms}, ${products}, ${dependencies}; require_license=false, ${keywords})`;
  writeFileSync(file, `${before}\nscript = raw"""\n${script}\n"""\n${call}\n`);
  return file;
}

export function commitAll(tree) {
  return sh(tree, "git init -q; git add -A; git -c user.name=a -c user.email=a@example.org commit -qm next");
}

export const EMPTY_REGISTRY = {
  "Registry.toml": 'name = "Acme"\nuuid = "11111111-1111-4111-8111-111111111111"\n\n[packages]\n',
};

export function gitHubSettings(github) {
  return { ...NO_PROXY, GITHUB_API_URL: github.url, GITHUB_TOKEN: TOKEN };
}

/** Merges the newest pull request into the registry `acme/registry`. */
export function mergePullRequest(github) {
  const [owner, branch] = github.pulls.at(-1).head.split(":");
  github.git("acme/registry", "fetch", github.folderOf(`${owner}/registry`), `${branch}:trunk`);
}
