import type { Manifest, ManifestJulia } from "@crossbake/artifact";
import { isConcrete, parsePlatform } from "@crossbake/platform";
import { stringify } from "smol-toml";
import { GENERATED_MARK } from "../folder.ts";
import { notAJll, type Project, projectOf } from "./project.ts";
import { settingsOf } from "./settings.ts";
import { juliaString, wrapperFor } from "./wrapper.ts";

/** Pkg runs this with a triplet, and installs the artifacts that it prints. */
const SELECT_ARTIFACTS = `push!(LOAD_PATH, dirname(@__DIR__))
using Artifacts, Base.BinaryPlatforms, TOML
include("platform_augmentation.jl")

let triplet = isempty(ARGS) ? Base.BinaryPlatforms.host_triplet() : ARGS[1]
    platform = augment_platform!(HostPlatform(parse(Platform, triplet)))
    file = joinpath(dirname(@__DIR__), "Artifacts.toml")
    TOML.print(stdout, select_downloadable_artifacts(file; platform=platform, include_lazy=true))
end
`;

export interface Jll {
  project: Project;
  /** Texts, by path. */
  files: Record<string, string>;
}

/** The package for a manifest whose tarballs lie in the folder at the URL `base`. */
export function jllOf(manifest: Manifest, number: number, base: string): Jll {
  const { name, version, license } = manifest;
  const builds = Object.entries(manifest.builds).map(([triplet, build]) => {
    return { triplet, build, settings: settingsOf(triplet, build) };
  });
  const all = builds.map(({ settings }) => settings);
  checkNames(manifest, all);
  const project = projectOf(manifest, number, all);
  const [augmentation, other] = new Set(all.flatMap(({ augmentPlatformBlock }) => augmentPlatformBlock || []));
  if (other) throw notAJll("More than one augment_platform_block", "Give all builds the same, and build them again.");
  const artifacts = builds.map(({ triplet, build: { treeHash, sha256, tarball }, settings: { lazy } }) => {
    const platform = parsePlatform(triplet);
    const tags = isConcrete(platform) && { arch: platform.arch, os: platform.os, ...platform.tags };
    const keys = sortedByKey({ "git-tree-sha1": treeHash, ...tags, ...(lazy && { lazy }) });
    return { ...keys, download: [{ sha256, url: `${base}/${tarball}` }] };
  });
  const triplets = builds.map(({ triplet }) => triplet).join(", ");
  const wrappers = builds.map(({ triplet, build, settings }) => [
    `src/wrappers/${triplet}.jl`,
    wrapperFor(name, triplet, build, settings),
  ]);
  const files = {
    "Project.toml": tomlOf(project),
    "Artifacts.toml": tomlOf({ [name]: triplets === "any" ? artifacts[0] : artifacts }),
    [`src/${project.name}.jl`]: moduleOf(name, project, all),
    ...Object.fromEntries(wrappers),
    ...(augmentation && {
      ".pkg/platform_augmentation.jl": augmentation,
      ".pkg/select_artifacts.jl": SELECT_ARTIFACTS,
    }),
    "README.md": `# ${project.name}\n\n${name} ${version} for Julia, built for ${triplets}. ${GENERATED_MARK}.\n`,
    LICENSE: `The Julia code here is generated, and may be used under the MIT licence.\n\nThe binaries have their own${license ? ` (${license})` : ""}: see share/licenses in each tarball.\n`,
    ".gitignore": "override/\n",
  };
  return { project, files };
}

export function tomlOf(table: object): string {
  return `${stringify(table).trimEnd()}\n`;
}

export function sortedByKey<Value>(table: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(Object.entries(table).sort(([left], [right]) => (left < right ? -1 : 1)));
}

function checkNames({ name, version }: Manifest, builds: readonly ManifestJulia[]): void {
  const names = [name, ...builds.flatMap(({ packages }) => packages.map((other) => other.name))];
  const unfit = names.find((word) => !/^[A-Za-z_]\w*$/.test(word));
  if (unfit === undefined && /^\d+\.\d+\.\d+$/.test(version)) return;
  throw notAJll(
    unfit === undefined ? `The version ${version}` : `The name ${unfit}`,
    "Julia takes names of letters, digits and _, and versions of the form x.y.z.",
  );
}

function moduleOf(name: string, { uuid, deps }: Project, builds: readonly ManifestJulia[]): string {
  const early = builds.flatMap(({ packages }) => packages.filter(({ topLevel }) => topLevel).map(({ name }) => name));
  const isAugmented = builds.some(({ augmentPlatformBlock }) => augmentPlatformBlock);
  return [
    `baremodule ${name}_jll`,
    "using Base",
    // Recipes' blocks count on it.
    "using Base: UUID",
    ...[...new Set([...(deps.LazyArtifacts ? ["LazyArtifacts"] : []), ...early])].map((other) => `using ${other}`),
    ...(isAugmented ? ['Base.include(@__MODULE__, joinpath("..", ".pkg", "platform_augmentation.jl"))'] : []),
    "import JLLWrappers",
    `JLLWrappers.@generate_main_file_header(${juliaString(name)})`,
    `JLLWrappers.@generate_main_file(${juliaString(name)}, Base.UUID("${uuid}"))`,
    "end\n",
  ].join("\n");
}
