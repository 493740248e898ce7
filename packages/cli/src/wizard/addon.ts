import { posix } from "node:path";
import { CrossbakeError, type PackageJson, readPackageJson, shellQuote } from "@crossbake/core";
import { tableOf, textOf } from "@crossbake/recipe";
import type { Store } from "@crossbake/store";
import { npmSourcesFor } from "./npm-sources.ts";
import { type Origin, type Project, type Proposal, stated } from "./project.ts";

/** Those that Node is released for, and the musl ones of its container images. */
const PLATFORMS = [
  ...["x86_64-linux-gnu", "aarch64-linux-gnu", "armv7l-linux-gnueabihf", "powerpc64le-linux-gnu"],
  ...["x86_64-linux-musl", "aarch64-linux-musl", "x86_64-apple-darwin", "aarch64-apple-darwin"],
  ...["i686-w64-mingw32", "x86_64-w64-mingw32"],
];
const SOURCE_FILE = /\.(c|cc|cpp|cxx|h|hh|hpp|mm?)$/;
const USES_V8 = /^\s*#\s*include\s*[<"](nan|v8|node)\.h[>"]/m;
const USES_NODE_API = /^\s*#\s*include\s*[<"](node_api|js_native_api|napi|napi-macros)\.h[>"]/m;
/** The sandbox does their work. */
const TOOLS = ["node-gyp", "cmake-js"];

/** For a package with a binding.gyp, or one that cmake-js builds. */
export async function proposeAddon(
  store: Store,
  project: Project,
  { origin, isFolder }: Origin,
): Promise<Partial<Proposal> | undefined> {
  const mayBeAddon = project.has("binding.gyp") || /\bcmake-js\b/.test(project.read("package.json") ?? "");
  if (!mayBeAddon) return undefined;
  const json = (await readPackageJson(project.folder, origin)) ?? {};
  const { dependencies, devDependencies, optionalDependencies, peerDependencies } = json;
  const declared = { ...peerDependencies, ...devDependencies, ...optionalDependencies, ...dependencies };
  const usesCmake =
    project.has("CMakeLists.txt") && (!project.has("binding.gyp") || /cmake-js/.test(json.scripts?.install ?? ""));
  if (!usesCmake && !project.has("binding.gyp")) return undefined;
  const own = project.files.filter((path) => !/(^|\/)node_modules\//.test(path));
  refuseV8(project, own);

  const description = buildDescription(project, own);
  const isNeeded = (name: string): boolean =>
    !TOOLS.includes(name) &&
    (name === "node-addon-api" ||
      description.split(/[^\w@./-]+|node_modules\//).some((word) => `${word}/`.startsWith(`${name}/`)));
  const npm = await npmSourcesFor(
    store,
    project,
    Object.entries(declared).filter(([name]) => isNeeded(name)),
  );
  const { name, version, homepage, license } = json;
  return stated({
    ...{ name: name?.replace(/^@/, "").replace("/", "-"), version, description: json.description, homepage },
    license: textOf(license),
    sources: npm.sources,
    compilers: project.hasCxx || usesCmake ? ["c", "c++", "node"] : ["c", "node"],
    platforms: PLATFORMS,
    script: project.script([
      "# Nothing that was built or installed elsewhere may get into the output.",
      `rm -rf prebuilds build/Release${isFolder ? " node_modules" : ""}`,
      ...npm.commands,
      usesCmake ? ["node_cmake", ...cmakeOptions(json)].join(" ") : ["node-gyp rebuild", ...gypOptions(json)].join(" "),
      "install_addons build/Release",
      ...project.licenseCommands(),
    ]),
  });
}

/** Before minutes of compiling. The link catches what this cannot tell. */
function refuseV8(project: Project, files: readonly string[]): void {
  const sources = files.filter((path) => SOURCE_FILE.test(path));
  const direct = sources.find((path) => USES_V8.test(project.read(path) ?? ""));
  if (!direct || sources.some((path) => USES_NODE_API.test(project.read(path) ?? ""))) return;
  throw new CrossbakeError("not-node-api", `${direct} uses V8's API directly. Only Node-API is supported.`, {
    hint: "Such an addon fits one release of Node. Port it to Node-API, as node-addon-api helps to.",
  });
}

/** The text of the build files, and of the project's scripts that they name. */
function buildDescription(project: Project, files: readonly string[]): string {
  const read = (path: string): string => project.read(path) ?? "";
  const text = files
    .filter((path) => /(\.gypi?|\.cmake|CMakeLists\.txt)$/.test(path))
    .map(read)
    .join("\n");
  const isNamed = (path: string): boolean =>
    /\.[cm]?js$/.test(path) && (text.includes(posix.basename(path)) || text.includes(`./${path.replace(/\.js$/, "")}`));
  return [text, ...files.filter(isNamed).map(read)].join("\n");
}

/** What node-pre-gyp and prebuild take from package.json. The oldest Node-API serves the most users. */
function binaryVariables(json: PackageJson): Record<string, string | undefined> {
  const { module_name, napi_versions } = tableOf(json.binary);
  const versions = [napi_versions].flat().filter((version) => typeof version === "number");
  return {
    module_name: textOf(module_name),
    module_path: module_name ? "build/binding" : undefined,
    napi_build_version: versions.length > 0 ? `${Math.min(...versions)}` : undefined,
  };
}

function gypOptions(json: PackageJson): string[] {
  return Object.entries(binaryVariables(json)).flatMap(([name, value]) =>
    value ? shellQuote(`--${name}=${value}`) : [],
  );
}

function cmakeOptions(json: PackageJson): string[] {
  const version = binaryVariables(json).napi_build_version;
  return version ? [`-Dnapi_build_version=${version}`] : [];
}
