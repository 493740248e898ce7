import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fetchManifest, type Manifest } from "@crossbake/artifact";
import { CrossbakeError, unlessMissing } from "@crossbake/core";
import { isConcrete, parsePlatform } from "@crossbake/platform";
import type { Store } from "@crossbake/store";
import { parse, stringify } from "smol-toml";
import { checkedRepository, releaseTag } from "../deploy/names.ts";
import { GENERATED_MARK, writeFiles, writePackage } from "../folder.ts";
import type { WrittenPackage } from "../npm/index.ts";
import { juliaCompat } from "./compat.ts";
import { jllUuid } from "./uuid.ts";
import { juliaString, neededNames, wrapperFor } from "./wrapper.ts";

/** What every JLL depends on. Standard libraries have version 0.0.0 in some Julia releases. */
const COMMON = {
  JLLWrappers: { uuid: "692b3bcd-3c85-4b1f-b108-f13ce0eb3210", compat: "1.7.0" },
  Libdl: { uuid: "8f399da3-3557-5675-b5ff-fb832c97cbdb", compat: "< 0.0.1, 1" },
  Artifacts: { uuid: "56f22d72-fd6d-98f1-02f0-08ddc0907c33", compat: "< 0.0.1, 1" },
};
const OLDEST_JULIA = "1.6";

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
  const { name, version, builds } = manifest;
  const needed = [...new Set(Object.values(builds).flatMap(neededNames))];
  const unfit = [name, ...needed].find((word) => !/^[A-Za-z_]\w*$/.test(word));
  if (unfit || !/^\d+\.\d+\.\d+$/.test(version)) {
    throw new CrossbakeError(
      "not-a-jll",
      `${unfit ? `The name ${unfit}` : `The version ${version}`} does not suit a JLL.`,
      {
        hint: "Julia takes names of letters, digits and _, and versions of the form x.y.z.",
        kind: "usage",
      },
    );
  }
  const number = options.buildNumber ?? (await nextBuildNumber(manifest, options.registry));
  const repo = checkedRepository(options.repo ?? `JuliaBinaryWrappers/${name}_jll.jl`);
  const base =
    options.url?.replace(/\/+$/, "") ?? `https://github.com/${repo}/releases/download/${releaseTag(manifest, number)}`;
  const wrappers = Object.entries(builds).map(([triplet, build]) => [
    `src/wrappers/${triplet}.jl`,
    wrapperFor(name, triplet, build),
  ]);
  await writePackage(folder, async (staging) => {
    await writeFiles(staging, {
      "Project.toml": projectOf(manifest, number, needed),
      "Artifacts.toml": artifactsOf(manifest, base),
      [`src/${name}_jll.jl`]: [
        `baremodule ${name}_jll`,
        "using Base",
        "import JLLWrappers",
        `JLLWrappers.@generate_main_file_header(${juliaString(name)})`,
        `JLLWrappers.@generate_main_file(${juliaString(name)}, Base.UUID("${jllUuid(name)}"))`,
        "end\n",
      ].join("\n"),
      ...Object.fromEntries(wrappers),
      "README.md": `# ${name}_jll\n\n${name} ${version} for Julia, built for ${Object.keys(builds).join(", ")}. ${GENERATED_MARK}.\n`,
      LICENSE: `The Julia code here is generated, and may be used under the MIT licence.\n\nThe binaries have their own${manifest.license ? ` (${manifest.license})` : ""}: see share/licenses in each tarball.\n`,
      ".gitignore": "override/\n",
    });
  });
  return { name: `${name}_jll`, folder };
}

async function nextBuildNumber({ name, version }: Manifest, registry: string | undefined): Promise<number> {
  if (registry === undefined) return 0;
  if ((await unlessMissing(readFile(join(registry, "Registry.toml")))) === undefined) {
    throw new CrossbakeError("usage", `${registry} has no Registry.toml.`, {
      hint: "Give --registry a registry's checkout.",
      kind: "usage",
    });
  }
  const numbers = [-1];
  for (const parent of ["jll", "."]) {
    const file = join(registry, parent, name.charAt(0).toUpperCase(), `${name}_jll`, "Versions.toml");
    const versions = Object.keys(parse((await unlessMissing(readFile(file, "utf8"))) ?? ""));
    numbers.push(
      ...versions.filter((known) => known.startsWith(`${version}+`)).map((known) => Number(known.split("+")[1])),
    );
  }
  return Math.max(...numbers) + 1;
}

function projectOf({ name, version, builds }: Manifest, number: number, needed: readonly string[]): string {
  const common = (field: "uuid" | "compat"): string[][] =>
    Object.entries(COMMON).map(([key, facts]) => [key, facts[field]]);
  const bounded = Object.values(builds)
    .flatMap(({ dependencies }) => dependencies)
    .flatMap(({ name, compat }) => (compat && needed.includes(name) ? [[`${name}_jll`, juliaCompat(compat)]] : []));
  return `${stringify({
    name: `${name}_jll`,
    uuid: jllUuid(name),
    version: `${version}+${number}`,
    deps: Object.fromEntries([...common("uuid"), ...needed.map((other) => [`${other}_jll`, jllUuid(other)])]),
    compat: Object.fromEntries([["julia", OLDEST_JULIA], ...common("compat"), ...bounded]),
  }).trimEnd()}\n`;
}

function artifactsOf({ name, builds }: Manifest, base: string): string {
  const entries = Object.entries(builds).map(([triplet, { treeHash, sha256, tarball }]) => {
    const platform = parsePlatform(triplet);
    const keys = {
      "git-tree-sha1": treeHash,
      ...(isConcrete(platform) && { arch: platform.arch, os: platform.os, ...platform.tags }),
    };
    const sorted = Object.entries(keys).sort(([left], [right]) => (left < right ? -1 : 1));
    return { ...Object.fromEntries(sorted), download: [{ sha256, url: `${base}/${tarball}` }] };
  });
  return `${stringify({ [name]: Object.keys(builds).join() === "any" ? entries[0] : entries }).trimEnd()}\n`;
}
