import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { filesOf, type Manifest, readManifest } from "@crossbake/artifact";
import { asCrossbakeError, CrossbakeError, reportTask, sha256OfFile, unlessMissing } from "@crossbake/core";
import { GENERAL } from "@crossbake/julia";
import type { Store } from "@crossbake/store";
import { jllOf } from "../jll/files.ts";
import { nextBuildNumber, writeJllPackage } from "../jll/index.ts";
import { registrationOf } from "../jll/registration.ts";
import { mergedManifest, uploadAssets } from "./assets.ts";
import { GitHub } from "./github.ts";
import { commitJll } from "./jll-commit.ts";
import { checkedRepository, downloadsOf, releaseTag } from "./names.ts";
import { openPullRequest, type Proposal } from "./register.ts";
import { Release } from "./release.ts";
import { Repository } from "./repository.ts";

export interface DeployOptions {
  /** Leaves the release unpublished, for other machines to add to. */
  draft?: boolean;
  /** The registry's repository, or true for General. */
  register?: string | boolean;
}

/** Throws now what would otherwise show only after the build. */
export function checkDeployment(target: string | undefined, { draft, register }: DeployOptions = {}): void {
  const usage = (message: string, hint: string): CrossbakeError =>
    new CrossbakeError("usage", message, { hint, kind: "usage" });
  if (draft && register) throw usage("A draft cannot be registered.", "Give --register to the last deployment.");
  if (target === undefined || target === "local") {
    if (!draft && !register) return;
    throw usage(`${draft ? "--draft" : "--register"} needs a release.`, "Give --deploy=owner/repo too.");
  }
  checkedRepository(target);
  if (typeof register === "string") checkedRepository(register);
  GitHub.token();
}

/**
 * Deploys the manifest in `file` to `local` or `owner/repo`.
 * Returns the JLL's folder, or the URLs of the release and of a pull request.
 */
export async function deploy(
  store: Store,
  file: string,
  target: string,
  buildNumber?: number,
  { draft, register }: DeployOptions = {},
): Promise<string[]> {
  const manifest = await readManifest(file);
  const out = dirname(file);
  for (const { tarball, sha256 } of Object.values(manifest.builds).flatMap(filesOf)) {
    if ((await unlessMissing(sha256OfFile(join(out, tarball)))) === sha256) continue;
    const message = `${join(out, tarball)} is missing, or is not the file that its manifest lists.`;
    throw new CrossbakeError("damaged-tarball", message, { hint: "Build that platform again." });
  }
  if (target === "local") {
    const local = { url: pathToFileURL(out).href, buildNumber };
    return [(await writeJllPackage(store, file, join(out, `${manifest.name}_jll`), local)).folder];
  }
  const github = await GitHub.connect(store.emit);
  try {
    const deployment = { store, github, target: checkedRepository(target), buildNumber, draft, register };
    return await toGitHub(deployment, manifest, out);
  } finally {
    await github.close();
  }
}

interface Deployment extends DeployOptions {
  store: Store;
  github: GitHub;
  target: string;
  buildNumber?: number;
}

/** What is published cannot be taken back, so all that may refuse comes first. */
async function toGitHub(deployment: Deployment, local: Manifest, out: string): Promise<string[]> {
  const { store, github, target, draft, register, buildNumber } = deployment;
  const registry = register ? await Repository.open(store, github, register === true ? GENERAL : register) : undefined;
  const number = buildNumber ?? (registry ? await nextBuildNumber(local, (path) => registry.read(path)) : 0);
  const tag = releaseTag(local, number);
  const earlier = await Release.find(github, target, tag);
  const merged = await mergedManifest(earlier, local);
  const isJll = registry || /_jll\.jl$/.test(target) || Object.values(local.builds).some(({ julia }) => julia);
  const jll = isJll && !draft ? await prepareJll(deployment, merged, number, registry) : undefined;

  const release = earlier ?? (await Release.draft(github, target, tag));
  await reportTask(store.emit, `Deploying ${tag}`, async () => {
    await uploadAssets(release, { local, merged, out }, store.emit);
    await jll?.push();
    if (!draft) await release.publish();
  });
  if (!registry || !jll?.proposal || Object.keys(jll.proposal.files).length === 0) return [release.url];
  return [release.url, await openPullRequest(github, registry, jll.proposal)];
}

/** Undefined, with a warning, where the tarballs can go out without their package. */
async function prepareJll(
  { store, github, target }: Deployment,
  manifest: Manifest,
  number: number,
  registry: Repository | undefined,
): Promise<{ push(): Promise<void>; proposal?: Proposal } | undefined> {
  const repository = await Repository.open(store, github, target);
  const { html_url: home, clone_url: repo } = repository.facts;
  try {
    const jll = jllOf(manifest, number, downloadsOf(home, manifest, number));
    const { commit, push } = await commitJll(repository, jll, releaseTag(manifest, number));
    if (!registry) return { push };
    const treeHash = await repository.resolve(`${commit}^{tree}`);
    const registration = await registrationOf((path) => registry.read(path), jll.project, { repo, treeHash });
    return { push, proposal: { ...registration, project: jll.project, home, commit } };
  } catch (error) {
    const { code, message, hint } = asCrossbakeError(error);
    if (registry || !["not-committed", "not-a-jll"].includes(code)) throw error;
    store.emit({ type: "warning", message, hint });
    return undefined;
  }
}
