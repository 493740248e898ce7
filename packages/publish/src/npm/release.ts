import type { Manifest } from "@crossbake/artifact";
import { Tree } from "@crossbake/audit";
import { CrossbakeError, type Emit } from "@crossbake/core";

export interface NpmOptions {
  scope?: string;
  /** The folder of the author's own package. */
  from?: string;
  repository?: string;
  packageVersion?: string;
  buildNumber?: number;
}

/** The fields of package.json that all packages of one release share, and the main one's name. */
export interface Release {
  name: string;
  version: string;
  description?: string;
  homepage?: string;
  license?: string;
  repository?: unknown;
}

const BUILDS_PER_PATCH = 1000;

export async function releaseOf(
  manifest: Manifest,
  options: NpmOptions,
  own: Pick<Release, "name" | "version" | "repository"> | undefined,
  emit: Emit,
): Promise<Release> {
  const { description, homepage, license } = manifest;
  const derived = manifest.name
    .toLowerCase()
    .replaceAll("+", "p")
    .replace(/^[._-]+/, "");
  const name = own?.name ?? derived;
  const version = await versionOf(options.packageVersion ?? own?.version ?? manifest.version, options.buildNumber);
  if (version.includes("+")) {
    const message = `npm ignores the end of ${version}, and refuses a second build of the same version.`;
    emit({ type: "warning", message, hint: "Give --build-number or --package-version." });
  }
  return {
    name: options.scope ? `${checkedScope(options.scope)}/${name.replace(/^@.*\//, "")}` : name,
    ...{ version, description, homepage, license },
    repository: repositoryOf(options.repository) ?? own?.repository ?? repositoryOf(repositoryOfThisRun()),
  };
}

/** pnpm and Yarn pack no execute bit but those of `bin` and of this list. `others` are the author's settings. */
export function publishConfigOf(folder: string, others: object = {}): object | undefined {
  const executableFiles = new Tree(folder).files.filter(({ mode }) => mode & 0o100).map(({ path }) => `./${path}`);
  const config = { ...others, ...(executableFiles.length > 0 && { executableFiles }) };
  return Object.keys(config).length > 0 ? config : undefined;
}

/** npm sorts `-1` before the release and ignores `+1`, so the number of a rebuild has to go into the patch. */
async function versionOf(version: string, buildNumber: number | undefined): Promise<string> {
  const parsed = /^\d/.test(version) && (await import("semver")).parse(version);
  if (!parsed) throw usage(`${JSON.stringify(version)} is no version that npm takes.`, "Write it as 1.2.3.");
  if (buildNumber === undefined) return version;
  if (buildNumber >= BUILDS_PER_PATCH) throw usage("The build number must be below 1000.", "Give --package-version.");
  const { major, minor, patch, prerelease } = parsed;
  return `${major}.${minor}.${patch * BUILDS_PER_PATCH + buildNumber}${prerelease.length > 0 ? "-" : ""}${prerelease.join(".")}`;
}

/** Provenance holds only for the repository whose job publishes. */
function repositoryOfThisRun(): string | undefined {
  const { GITHUB_SERVER_URL, GITHUB_REPOSITORY, CI_PROJECT_URL } = process.env;
  return GITHUB_SERVER_URL && GITHUB_REPOSITORY ? `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}` : CI_PROJECT_URL;
}

function repositoryOf(given: string | undefined): { type: "git"; url: string } | undefined {
  if (!given) return undefined;
  const address = /^\w[\w-]*\/[\w.-]+$/.test(given) ? `https://github.com/${given}` : given.replace(/^git\+/, "");
  const url = /^https?:/.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  if (url) return { type: "git", url: `git+${url.origin}${url.pathname.replace(/(\.git)?\/?$/, "")}.git` };
  throw usage("--repository names no repository.", "Give its https address, or owner/name for one on GitHub.");
}

function checkedScope(scope: string): string {
  if (/^@?[a-z0-9][a-z0-9._-]*$/.test(scope)) return scope.replace(/^@?/, "@");
  throw usage(`${JSON.stringify(scope)} is not an npm scope.`, "Write it in lower case, such as @acme.");
}

function usage(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("usage", message, { hint, kind: "usage" });
}
