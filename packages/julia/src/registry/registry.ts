import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { hasErrorCode, readUserText, unlessMissing } from "@crossbake/core";
import { displayUrl, fetchToFile, offlineError, type Store } from "@crossbake/store";
import { compareBuild, valid } from "semver";
import { badRegistryFile, parseSections, parseToml, registryFoldersOf } from "./files.ts";
import { entriesAt, type Spec, semverOfSpec } from "./ranges.ts";

export const GENERAL = "JuliaRegistries/General";

export interface Release {
  /** With its build number. */
  version: string;
  /** Of the package's Julia code. */
  treeHash: string;
}

export interface Registered {
  repository: string;
  /** The newest first, without those that were yanked. */
  releases: Release[];
  /** Semver ranges, by the name of the JLL that a release needs. */
  compatOf(release: Release): Record<string, string>;
}

/** A registry's checkout, or the address at which its files are served. Undefined where it is turned off. */
export function readRegistrySetting(): string | undefined {
  const setting = process.env.CROSSBAKE_JULIA_REGISTRY?.trim() || `https://github.com/${GENERAL}/raw/HEAD`;
  return setting === "none" ? undefined : setting.replace(/(?<=.)\/+$/, "");
}

/** Reads only the three files of this package, since the whole registry is large. */
export async function findInRegistry(store: Store, registry: string, name: string): Promise<Registered | undefined> {
  for (const folder of registryFoldersOf(name)) {
    const label = (file: string): string => `${displayUrl(registry)}/${folder}/${file}`;
    const read = (file: string): Promise<string | undefined> => readIn(store, registry, `${folder}/${file}`);
    const description = await read("Package.toml");
    if (description === undefined) continue;
    const { repo } = parseToml(description, label("Package.toml"));
    if (typeof repo !== "string") throw badRegistryFile(label("Package.toml"), "names no repo");
    const [versions = "", compat = ""] = await Promise.all([read("Versions.toml"), read("Compat.toml")]);
    const releases = Object.entries(parseSections(versions, label("Versions.toml")))
      .filter(([, { yanked }]) => !yanked)
      .map(([version, facts]) => ({ version, treeHash: String(facts["git-tree-sha1"]) }));
    const odd = releases.find(({ version, treeHash }) => !valid(version) || !/^[0-9a-f]{40}$/.test(treeHash));
    if (odd) throw badRegistryFile(label("Versions.toml"), `has no version and tree hash in ["${odd.version}"]`);
    const bounds = parseSections<Spec>(compat, label("Compat.toml"));
    return {
      repository: repo,
      releases: releases.sort((left, right) => compareBuild(right.version, left.version)),
      compatOf: ({ version }) =>
        Object.fromEntries(
          Object.entries(entriesAt(bounds, version))
            .filter(([other]) => other.endsWith("_jll"))
            .map(([other, spec]) => [other, semverOfSpec(spec)]),
        ),
    };
  }
  return undefined;
}

async function readIn(store: Store, registry: string, path: string): Promise<string | undefined> {
  if (!/^https?:\/\//i.test(registry)) {
    if (!existsSync(join(registry, "Registry.toml"))) throw badRegistryFile(registry, "has no Registry.toml");
    return unlessMissing(readUserText(join(registry, path)));
  }
  if (store.offline) throw offlineError(`${displayUrl(registry)}/${path}`);
  return store.withTemporaryFolder("registry", async (folder) => {
    try {
      await fetchToFile(`${registry}/${path}`, join(folder, "file"), () => {});
    } catch (error) {
      if (hasErrorCode(error, "not-found")) return undefined;
      throw error;
    }
    return readFile(join(folder, "file"), "utf8");
  });
}
