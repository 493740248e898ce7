import { Unsupported } from "../errors.ts";
import { asString, Callable, Dict, invoke, itemsOf, Struct, typeOf, type Value } from "../values.ts";
import { getField } from "./access.ts";
import { allowOnly, functions, type Library } from "./define.ts";

const LIBRARY = { positional: ["libnames", "variable_name", "dir_paths"], keywords: ["dont_dlopen", "dlopen_flags"] };

/** BinaryBuilder's structs: the fields that their positional arguments and their keywords fill. */
const CONSTRUCTORS: Record<string, { positional: string[]; keywords: string[] }> = {
  ArchiveSource: { positional: ["url", "hash", "unpack_target"], keywords: ["unpack_target"] },
  FileSource: { positional: ["url", "hash", "filename"], keywords: ["filename"] },
  GitSource: { positional: ["url", "hash"], keywords: ["unpack_target"] },
  DirectorySource: { positional: ["path"], keywords: ["target", "follow_symlinks"] },
  LibraryProduct: LIBRARY,
  FrameworkProduct: LIBRARY,
  ExecutableProduct: { positional: ["binnames", "variable_name", "dir_path"], keywords: [] },
  FileProduct: { positional: ["paths", "variable_name"], keywords: [] },
  Dependency: { positional: ["pkg", "build_version"], keywords: ["compat", "platforms", "top_level"] },
  RuntimeDependency: { positional: ["pkg"], keywords: ["compat", "platforms", "top_level"] },
  BuildDependency: { positional: ["pkg"], keywords: ["platforms"] },
  HostBuildDependency: { positional: ["pkg"], keywords: ["platforms"] },
  PackageSpec: { positional: ["name", "uuid", "version"], keywords: ["name", "uuid", "version", "url", "rev", "path"] },
};

function constructorOf(type: string, { positional, keywords: known }: (typeof CONSTRUCTORS)[string]): Callable {
  return new Callable(type, (values, keywords) => {
    allowOnly(keywords, type, ...known);
    if (values.length > positional.length) throw new Unsupported(`${type} with ${values.length} arguments`);
    const fields = new Map<string, Value>(known.map((name) => [name, null]));
    for (const [index, name] of positional.entries()) fields.set(name, values[index] ?? null);
    for (const [name, value] of keywords) fields.set(name, value);
    const name = fields.get("pkg");
    return new Struct(type, typeof name === "string" ? fields.set("pkg", packageSpec(name)) : fields);
  });
}

/** The older spellings that BinaryBuilder still takes: `url => hash` for a source, and a bare package for a dependency. */
export function modernised(value: Value, role: "source" | "dependency"): Value {
  if (role === "dependency")
    return typeof value === "string" || typeOf(value) === "PackageSpec" ? invoke(BUILDER.Dependency, value) : value;
  if (typeof value === "string") return invoke(BUILDER.DirectorySource, value);
  if (typeOf(value) !== "Pair") return value;
  return invoke(
    asString(itemsOf(value)[0]).endsWith(".git") ? BUILDER.GitSource : BUILDER.ArchiveSource,
    ...itemsOf(value),
  );
}

function packageSpec(name: Value, version: Value = null): Struct {
  return new Struct(
    "PackageSpec",
    new Map([
      ["name", name],
      ["uuid", null],
      ["version", version],
    ]),
  );
}

export const BUILDER: Library = {
  ...Object.fromEntries(Object.entries(CONSTRUCTORS).map(([type, form]) => [type, constructorOf(type, form)])),
  ...functions({
    UUID: ([text]) => asString(text),
    // Recipes edit this table to work round a fault in Julia's resolver.
    get_last_stdlibs: () => new Dict(),
    VersionSpec: ([version = null]) => version,
    getname: ([dependency = null]) => getField(getField(dependency, "pkg"), "name"),
  }),
};

/** Helpers of Yggdrasil whose own definitions read Julia's registry, to get what is here a plain pin. */
export const REPLACED_HELPERS: Library = functions({
  get_addable_spec: ([name = null, version], _keywords) => packageSpec(name, version),
});
