import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type ManifestBuild, tarballName } from "@crossbake/artifact";
import { CrossbakeError, hasErrorCode, reportTask, sha256 } from "@crossbake/core";
import { artifactsIn, findInRegistry, jllsNeededBy, readRegistrySetting } from "@crossbake/julia";
import type { Recipe } from "@crossbake/recipe";
import { lockedGroup, lockFileOf, pinnedGroup } from "@crossbake/shards";
import { git, gitOnline } from "@crossbake/sources";
import { displayUrl, offlineError, type Store } from "@crossbake/store";
import { validRange } from "semver";
import type { RunContext } from "../types.ts";
import type { Offer, Requirement } from "./graph.ts";
import { acceptable, describeBounds } from "./versions.ts";

const FILES = ["Project.toml", "Artifacts.toml"];

/** One release of a JLL, as a lock has it. */
interface Pin {
  name: string;
  version: string;
  /** Of its `Artifacts.toml`, which has the hashes of the tarballs. */
  sha256: string;
  repository: string;
  treeHash: string;
  /** The registry's bounds on other JLLs, which it may have narrowed since the release. */
  compat: Record<string, string>;
}

export interface JllRequest {
  /** With `_jll`. */
  name: string;
  requirements: readonly Requirement[];
  /** The recipe whose lock pins the choice. */
  keeper: Recipe;
  /** Whether another JLL asks. Then the newest that fits is taken, as Julia would. */
  isIndirect: boolean;
}

/** What the lock files a choice under. Other bounds lead to a new choice. */
export function groupOf({ name, requirements }: JllRequest): string {
  return `jll ${name} ${describeBounds(requirements)}`.trim();
}

/** The release that the lock pins, or else the one that the registry has for these bounds, which is then pinned. */
export async function findJll(context: RunContext, request: JllRequest): Promise<Offer | undefined> {
  const [{ name, keeper }, group] = [request, groupOf(request)];
  let [pin] = (await pinnedGroup(keeper, group)) ?? [];
  if (!pin) {
    const chosen = await choose(context, request);
    if (!chosen) return undefined;
    [pin] = await lockedGroup(context.shards, keeper, group, async () => [chosen]);
  }
  if (!isPin(pin) || pin.name !== name) throw badLock(keeper, `does not have a JLL's form under "${group}"`);
  const [project = "", artifacts = ""] = await filesOf(context.store, pin);
  if (sha256(artifacts) !== pin.sha256) throw badLock(keeper, `has another hash for the artifacts of ${name}`);
  return offerOfJll(pin, project, artifacts, keeper);
}

async function choose({ store, once }: RunContext, request: JllRequest): Promise<Pin | undefined> {
  const { name, requirements, isIndirect } = request;
  const registry = readRegistrySetting();
  if (registry === undefined || !/^\w+$/.test(name)) return undefined;
  const registered = await once(store, `registered ${name}`, () => findInRegistry(store, registry, name));
  const fitting = await acceptable(registered?.releases ?? [], requirements);
  const release =
    fitting.find(({ version }) => requirements.some(({ buildVersion }) => buildVersion === version)) ??
    (isIndirect ? registered?.releases.find((each) => fitting.includes(each)) : fitting[0]);
  if (!registered || !release) return undefined;
  const pin = { name, ...release, repository: registered.repository, compat: registered.compatOf(release) };
  const [, artifacts = ""] = await filesOf(store, pin);
  return { ...pin, sha256: sha256(artifacts) };
}

/** Git finds the files by the registry's tree hash, and so checks them. */
async function filesOf(store: Store, pin: Omit<Pin, "sha256">): Promise<string[]> {
  const { name, version, repository, treeHash } = pin;
  const copyOut = async (clone: string, staging: string): Promise<void> => {
    for (const file of FILES) await writeFile(join(staging, file), await git(clone, ["show", `${treeHash}:${file}`]));
  };
  const fetchInto = (staging: string): Promise<void> =>
    store.withTemporaryFolder("jll", async (clone) => {
      const fetch = (...words: string[]): Promise<string> => gitOnline(clone, ["fetch", "--quiet", ...words]);
      await git(clone, ["init", "--quiet", "--bare", "--template="]);
      try {
        await fetch("--depth=1", "--", repository, `refs/tags/${name.slice(0, -"_jll".length)}-v${version}`);
        return await copyOut(clone, staging);
      } catch (error) {
        if (!hasErrorCode(error, "git-failed")) throw error;
      }
      // Not every release has a tag, nor every tag the registered tree.
      await fetch("--depth=2147483647", "--", repository, "+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*");
      await copyOut(clone, staging).catch((cause) => {
        const message = `${displayUrl(repository)} has no tree ${treeHash}, which is registered as ${name} ${version}.`;
        throw new CrossbakeError("hash-mismatch", message, { hint: "Ask for another version.", cause });
      });
    });
  const entry = await store.obtain("jll", treeHash, (staging) => {
    if (store.offline && !repository.startsWith("/")) throw offlineError(`${name} ${version}`);
    return reportTask(store.emit, `Fetching ${name} ${version}`, () => fetchInto(staging));
  });
  return Promise.all(FILES.map((file) => readFile(join(entry, file), "utf8")));
}

function offerOfJll(pin: Pin, project: string, artifacts: string, keeper: Recipe): Offer {
  const { version, compat } = pin;
  const [name, origin] = [pin.name.slice(0, -"_jll".length), `jll:${pin.name}`];
  const dependencies = jllsNeededBy(project, `The Project.toml of ${pin.name}`).map(
    (other) => ({ type: "link", name: other, compat: compat[other] }) as const,
  );
  const found = Object.entries(artifactsIn(artifacts, name, `The Artifacts.toml of ${pin.name}`));
  const builds = found.map(([triplet, { sha256, treeHash }]): [string, ManifestBuild] => {
    const unknown = { size: 0, sources: [], products: {}, findings: [], shards: {}, runtimes: [] };
    return [triplet, { tarball: tarballName({ name, version }, triplet), sha256, treeHash, dependencies, ...unknown }];
  });
  const manifest = { formatVersion: 1, name, version, builds: Object.fromEntries(builds) } as const;
  const urls = Object.fromEntries(found.map(([triplet, artifact]) => [triplet, artifact.urls]));
  return { name, version, origin, manifest, jll: { keeper, urls } };
}

function isPin(input: Partial<Record<keyof Pin, unknown>> | undefined): input is Pin {
  const { version, repository, treeHash, compat } = input ?? {};
  const isRange = (range: unknown): boolean => typeof range === "string" && validRange(range) !== null;
  const areRanges = typeof compat === "object" && compat !== null && Object.values(compat).every(isRange);
  const isVersion = /^\d+\.\d+\.\d+[\w.+-]*$/.test(String(version));
  return areRanges && isVersion && typeof repository === "string" && /^[0-9a-f]{40}$/.test(String(treeHash));
}

function badLock(keeper: Recipe, problem: string): CrossbakeError {
  return new CrossbakeError("bad-lock", `The lock ${lockFileOf(keeper)} ${problem}.`, {
    hint: "Restore it, or delete it to have it written anew.",
    kind: "usage",
  });
}
