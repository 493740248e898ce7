import { isConcrete, type Platform, platformsNamedBy, supportedPlatforms, triplet } from "@crossbake/platform";
import type { JuliaOrigin, Product, Recipe, Source } from "@crossbake/recipe";
import { juliaCompat } from "./compat.ts";
import { jllUuid } from "./uuid.ts";

const DEPENDENCY_TYPES = {
  link: "dependency",
  runtime: "runtimedependency",
  build: "builddependency",
  host: "hostdependency",
};

/** A recipe as BinaryBuilder's `--meta-json` describes one. */
export function metaJsonOf(recipe: Recipe, platforms: readonly Platform[]): object {
  const { name, version, script, sources, products, julia } = recipe;
  const dependencies =
    julia?.dependencies ??
    recipe.dependencies.map((dependency) => ({
      ...dependency,
      name: dependency.name.replace(/(_jll)?$/, "_jll"),
      compat: dependency.compat && juliaCompat(dependency.compat),
    }));
  return {
    name,
    version: `v${version}`,
    sources: sources.map(sourceOf),
    script,
    platforms: platforms.every(isConcrete) ? platforms.map(triplet) : undefined,
    products: products.map(productOf),
    dependencies: dependencies.map(dependencyOf),
    julia_compat: julia?.juliaCompat ?? "1.0",
    lazy_artifacts: julia?.lazyArtifacts ?? false,
    init_block: julia?.initBlock ?? "",
    augment_platform_block: julia?.augmentPlatformBlock ?? "",
  };
}

function sourceOf(source: Source): object {
  const { type } = source;
  if (type === "directory")
    return { type, path: source.path, target: source.target, follow_symlinks: source.followSymlinks };
  if (type === "file") return { type, url: source.url, hash: source.sha256, filename: source.filename };
  return {
    type,
    url: source.url,
    hash: type === "git" ? source.commit : source.sha256,
    unpack_target: source.unpackTarget,
  };
}

function productOf({ type, names, variable: variable_name, dirs, dontDlopen, dlopenFlags }: Product): object {
  if (type === "file") return { type, variable_name, paths: names };
  if (type === "executable") return { type: "exe", variable_name, binnames: names, dir_path: dirs[0] ?? null };
  const loading = { dont_dlopen: dontDlopen, dlopen_flags: dlopenFlags };
  return { type: type === "library" ? "lib" : type, variable_name, libnames: names, dir_paths: dirs, ...loading };
}

function dependencyOf({
  type,
  name,
  uuid,
  compat = "",
  buildVersion = "0.0.0",
  platforms,
  topLevel = false,
}: JuliaOrigin["dependencies"][number]): object {
  const [major, minor, patch] = buildVersion.split(".").map((part) => Number.parseInt(part, 10));
  return {
    type: DEPENDENCY_TYPES[type],
    name,
    uuid: uuid ?? (name.endsWith("_jll") ? jllUuid(name.slice(0, -"_jll".length)) : null),
    compat,
    ...{ "version-major": major, "version-minor": minor, "version-patch": patch },
    platforms: platforms?.flatMap((pattern) => platformsNamedBy(pattern, supportedPlatforms()).map(triplet)) ?? ["any"],
    top_level: topLevel,
  };
}
