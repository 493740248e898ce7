import { join } from "node:path";
import { fetchManifest, type PackageInfo } from "@crossbake/artifact";
import { CrossbakeError, readUserText, removeTree, unlessMissing } from "@crossbake/core";
import { parseSections, registryFoldersOf } from "@crossbake/julia";
import type { Store } from "@crossbake/store";
import { checkedRepository, downloadsOf } from "../deploy/names.ts";
import { writeFiles, writePackage } from "../folder.ts";
import type { WrittenPackage } from "../npm/index.ts";
import { jllOf } from "./files.ts";

export interface JllOptions {
  /** The GitHub repository whose release has the tarballs. */
  repo?: string;
  /** The URL of the folder that has them, in its place. */
  url?: string;
  buildNumber?: number;
  /** A checkout of a Julia registry, from which the build number follows. */
  registry?: string;
}

/** Writes `<name>_jll` into `folder`. */
export async function writeJllPackage(
  store: Store,
  location: string,
  folder: string,
  options: JllOptions,
): Promise<WrittenPackage> {
  const manifest = await fetchManifest(store, location);
  const { registry, buildNumber, url, repo = `JuliaBinaryWrappers/${manifest.name}_jll.jl` } = options;
  const number =
    buildNumber ?? (registry === undefined ? 0 : await nextBuildNumber(manifest, await readerOf(registry)));
  const base = url?.replace(/\/+$/, "") ?? downloadsOf(`https://github.com/${repo}`, manifest, number);
  const { project, files } = jllOf(manifest, number, base);
  // After the package's own name, which the default repeats.
  checkedRepository(repo);
  await writePackage(folder, (staging) => writeFiles(staging, files));
  // Pkg would go on running the hook of an earlier build.
  if (!Object.keys(files).some((path) => path.startsWith(".pkg/"))) await removeTree(join(folder, ".pkg"));
  return { name: project.name, folder };
}

/** Gives the text of a registry's file, if it has that. */
export type RegistryReader = (path: string) => Promise<string | undefined>;

export async function nextBuildNumber({ name, version }: PackageInfo, read: RegistryReader): Promise<number> {
  const numbers = [-1];
  for (const file of registryFoldersOf(`${name}_jll`).map((folder) => `${folder}/Versions.toml`)) {
    const versions = Object.keys(parseSections((await read(file)) ?? "", `The registry's ${file}`));
    numbers.push(
      ...versions.filter((known) => known.startsWith(`${version}+`)).map((known) => Number(known.split("+")[1])),
    );
  }
  return Math.max(...numbers) + 1;
}

async function readerOf(registry: string): Promise<RegistryReader> {
  const read: RegistryReader = (path) => unlessMissing(readUserText(join(registry, path)));
  if ((await read("Registry.toml")) !== undefined) return read;
  throw new CrossbakeError("usage", `${registry} has no Registry.toml.`, {
    hint: "Give --registry a registry's checkout.",
    kind: "usage",
  });
}
