import type {
  Compiler,
  DependencyInput,
  DlopenFlag,
  JuliaOrigin,
  ProductInput,
  RecipeInput,
  SourceInput,
} from "@crossbake/recipe";
import { intersects } from "semver";
import { hostToolsOf } from "./apk.ts";
import { semverRange } from "./compat.ts";
import { Unsupported } from "./errors.ts";
import { modernised } from "./library/builder.ts";
import { concatenate, distinct } from "./library/collections.ts";
import type { Repository } from "./repository.ts";
import { asBoolean, asString, itemsOf, type Keywords, Struct, show, tripletOf, typeOf, type Value } from "./values.ts";
import { Version } from "./version.ts";

/** One call of `build_tarballs`. */
export interface JuliaBuild {
  input: RecipeInput & { script: string; platforms: string[] };
  origin: JuliaOrigin;
  /** The keywords that have no effect here. */
  ignored: string[];
}

const DEPENDENCY_TYPES = {
  Dependency: "link",
  BuildDependency: "build",
  HostBuildDependency: "host",
  RuntimeDependency: "runtime",
} as const;
const PRODUCT_TYPES = {
  LibraryProduct: "library",
  FrameworkProduct: "framework",
  ExecutableProduct: "executable",
  FileProduct: "file",
} as const;
/** Packages of a compiler's runtimes, which the toolchain here stands in for. */
export const OWN_RUNTIMES = ["CompilerSupportLibraries_jll"];
/** Keywords that reach the recipe or its JLL. */
const HONOURED = [
  ...["compilers", "preferred_gcc_version", "lock_microarchitecture", "allow_unsafe_flags", "skip_audit"],
  ...["dont_dlopen", "require_license", "julia_compat", "verbose"],
  ...["lazy_artifacts", "init_block", "augment_platform_block"],
];

export function convertBuild(values: Value[], keywords: Keywords, repository: Repository): JuliaBuild {
  const [, name, version = null, sources, script, platforms, products, dependencies] = values;
  const option = (keyword: string, fallback: boolean): boolean => asBoolean(keywords.get(keyword) ?? fallback);
  const text = (keyword: string, fallback: string): string => asString(keywords.get(keyword) ?? fallback);
  const triplets = itemsOf(platforms).map(tripletOf);
  const all = itemsOf(dependencies).map((dependency) => dependencyOf(modernised(dependency, "dependency")));
  const [preferredGcc, preferredLlvm] = ["gcc", "llvm"].map((compiler) => {
    const preferred = keywords.get(`preferred_${compiler}_version`);
    return preferred ? Version.parse(show(preferred)) : undefined;
  });
  const hostTools = hostToolsOf(asString(script));
  const [juliaCompat, augmentPlatformBlock] = [text("julia_compat", "1.0"), text("augment_platform_block", "")];
  const input = {
    name: asString(name),
    version: show(version),
    sources: itemsOf(sources).map((source) => sourceOf(modernised(source, "source"), repository)),
    script: asString(script),
    platforms: triplets,
    products: distinct(itemsOf(products)).map((product) => productOf(product, option("dont_dlopen", false))),
    // A plain Julia package has no files for a build, and a filter that no platform passes leaves a dependency out.
    dependencies: all
      .filter(({ name, platforms }) => name.endsWith("_jll") && !OWN_RUNTIMES.includes(name) && platforms?.length !== 0)
      .map(({ julia: _, ...rest }) => rest),
    compilers: compilersOf(keywords.get("compilers") ?? [], triplets),
    hostTools: hostTools.length > 0 ? hostTools : undefined,
    preferredGccVersion: preferredGcc && `${preferredGcc.major}`,
    lockMicroarchitecture: option("lock_microarchitecture", true) ? undefined : false,
    allowUnsafeFlags: option("allow_unsafe_flags", false) || undefined,
    audit: option("require_license", true)
      ? undefined
      : { allow: [{ check: "license", reason: "The recipe sets require_license=false." }] },
  };
  const origin: JuliaOrigin = {
    treeRoot: repository.root,
    skipAudit: option("skip_audit", false),
    bareOutputNames: (preferredGcc?.major ?? 4) < 8 && !triplets.some((triplet) => triplet.includes("libgfortran5")),
    gccRelease: preferredGcc?.major,
    llvmRelease: preferredLlvm?.major,
    juliaCompat,
    // Before 1.7, Julia installs artifacts without asking the package which platform it is on.
    lazyArtifacts: option(
      "lazy_artifacts",
      augmentPlatformBlock !== "" && intersects(semverRange(juliaCompat), "<1.7"),
    ),
    initBlock: text("init_block", ""),
    augmentPlatformBlock,
    dependencies: all.map(({ julia, ...rest }) => ({ ...rest, ...julia })),
  };
  const ignored = [...keywords]
    .filter(([keyword, value]) => !HONOURED.includes(keyword) && value !== null)
    .map(([keyword]) => keyword);
  return { input: JSON.parse(JSON.stringify(input)), origin, ignored };
}

/** BinaryBuilder's `:c` brings C++ and Fortran too. Fortran is costly here, so it comes only where a platform's tag speaks of it. */
function compilersOf(listed: Value, triplets: readonly string[]): Compiler[] | undefined {
  const others = itemsOf(listed)
    .map(show)
    .filter((name) => name !== "c");
  const unknown = others.find((name) => name !== "go" && name !== "rust");
  if (unknown) throw new Unsupported(`the compiler :${unknown}`);
  const tagged = triplets.filter((triplet) => triplet.includes("libgfortran"));
  if (tagged.length === triplets.length || tagged.some((triplet) => triplet.includes("libgfortran5")))
    others.push("fortran");
  return others.length > 0 ? (["c", "c++", ...others] as Compiler[]) : undefined;
}

/** A struct's fields, with `nothing` and empty text as undefined. */
function fieldsOf(
  value: Value | undefined,
  wanted: RegExp,
): { type: string; get(name: string): Value | undefined; text(name: string): string | undefined } {
  if (!(value instanceof Struct) || !wanted.test(value.type))
    throw new Unsupported(`a ${typeOf(value ?? null)} in the place of a ${wanted.source}`);
  const get = (name: string): Value | undefined => value.fields.get(name) ?? undefined;
  return { type: value.type, get, text: (name) => show(get(name) ?? "") || undefined };
}

function sourceOf(value: Value, repository: Repository): SourceInput {
  const { type, get, text } = fieldsOf(value, /Source/);
  if (type === "DirectorySource") {
    const followSymlinks = get("follow_symlinks") === true || undefined;
    const path = repository.inside(asString(get("path")));
    if (followSymlinks) repository.checkLinksBelow(path);
    return { type: "directory", path, target: text("target"), followSymlinks };
  }
  const written = asString(get("url"));
  const url = /^(https?|git|ssh|apt|ftp):|^\w+@/.test(written)
    ? written
    : repository.inside(written.replace(/^file:\/\//, ""));
  const [hash, unpackTarget] = [asString(get("hash")), text("unpack_target")];
  if (type === "GitSource") return { type: "git", url, commit: hash, unpackTarget };
  return type === "FileSource"
    ? { type: "file", url, sha256: hash, filename: text("filename") }
    : { type: "archive", url, sha256: hash, unpackTarget };
}

function productOf(value: Value, dontDlopen: boolean): ProductInput {
  const { type: struct, get, text } = fieldsOf(value, /Product/);
  const list = (...names: string[]): string[] => concatenate(names.flatMap((name) => [get(name) ?? []])).map(show);
  const type = PRODUCT_TYPES[struct as keyof typeof PRODUCT_TYPES];
  const [dirs, flags] = [list("dir_paths", "dir_path"), list("dlopen_flags") as DlopenFlag[]];
  const isLoaded = type === "library" || type === "framework";
  return {
    type,
    names: list("libnames", "binnames", "paths"),
    variable: text("variable_name") ?? "",
    dirs: dirs.length > 0 ? dirs : undefined,
    dontDlopen: (isLoaded && (dontDlopen || get("dont_dlopen") === true)) || undefined,
    dlopenFlags: flags.length > 0 ? flags : undefined,
  };
}

function dependencyOf(
  value: Value,
): DependencyInput & { platforms?: string[]; julia: { compat?: string; uuid?: string; topLevel: boolean } } {
  const { type, get, text } = fieldsOf(value, /Dependency/);
  const specification = fieldsOf(get("pkg"), /PackageSpec/);
  const name = asString(specification.get("name"));
  const [pin, compat, platforms] = [
    get("build_version") ?? specification.get("version"),
    text("compat"),
    get("platforms"),
  ];
  // As text, a version that lacks parts stands for all that start with it.
  const isExact = pin instanceof Version || (typeof pin === "string" && /^\d+\.\d+\.\d+/.test(pin));
  const triplets = platforms === undefined ? ["any"] : itemsOf(platforms).map(tripletOf);
  return {
    type: DEPENDENCY_TYPES[type as keyof typeof DEPENDENCY_TYPES],
    name,
    compat: compat === undefined ? (pin === undefined || isExact ? undefined : show(pin)) : semverRange(compat),
    buildVersion: isExact ? show(Version.parse(show(pin))) : undefined,
    platforms: triplets.includes("any") ? undefined : triplets,
    julia: { compat, uuid: specification.text("uuid"), topLevel: get("top_level") === true },
  };
}
