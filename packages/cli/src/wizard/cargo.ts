import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { CrossbakeError } from "@crossbake/core";
import { readToml, type TomlTable, tableOf, textOf } from "@crossbake/recipe";
import { type Origin, type Project, type Proposal, stated } from "./project.ts";

const DEPENDENCY_TABLES = ["dependencies", "build-dependencies", "dev-dependencies"];
/** Crates through which a build script compiles C, which may be C++. */
const COMPILES_CXX = /^name = "(cxx|cmake|link-cplusplus)"/m;

/** For a Cargo project that makes a program or a cdylib. */
export async function proposeCargo(project: Project, origin: Origin): Promise<Partial<Proposal> | undefined> {
  if (!project.has("Cargo.toml")) return undefined;
  const read = async (path: string): Promise<TomlTable> => (await readToml(join(project.folder, path), path)) ?? {};
  const root = await read("Cargo.toml");
  const workspace = tableOf(root.workspace);
  const manifests = [{ folder: ".", manifest: root }];
  for (const folder of membersOf(project, workspace))
    manifests.push({ folder, manifest: await read(`${folder}/Cargo.toml`) });
  const main = manifests.find(({ folder, manifest }) => makesProduct(project, folder, manifest));
  if (!main) {
    if (project.has("Makefile")) return undefined;
    throw new CrossbakeError(
      "no-product",
      "The Cargo project has no program and no cdylib, so there is nothing to ship.",
      {
        hint: 'For a library that C can call, add crate-type = ["cdylib"] under [lib].',
      },
    );
  }
  const isVendored = /^\s*directory\s*=\s*["'][^/]/m.test(
    project.read(".cargo/config.toml") ?? project.read(".cargo/config") ?? "",
  );
  const isLocked = project.has("Cargo.lock");
  if (!isLocked && !isVendored && [workspace, ...manifests.map(({ manifest }) => manifest)].some(needsCrates)) {
    throw noLockFile(origin);
  }
  const field = (name: string): string | undefined =>
    textOf(tableOf(main.manifest.package)[name]) ?? textOf(tableOf(workspace.package)[name]);
  const options = [isLocked && "--locked", main.manifest !== root && !workspace["default-members"] && "--workspace"];
  return stated({
    ...{ name: field("name"), version: field("version"), description: field("description") },
    homepage: field("homepage") ?? field("repository"),
    license: field("license")?.replace(/\s*\/\s*/g, " OR "),
    compilers:
      project.hasCxx || COMPILES_CXX.test(project.read("Cargo.lock") ?? "") ? ["c", "c++", "rust"] : ["c", "rust"],
    lockFiles: isLocked && !isVendored ? [project.inSources("Cargo.lock")] : undefined,
    script: project.script([["cargo_install", ...options].filter(Boolean).join(" "), ...project.licenseCommands()]),
  });
}

function noLockFile({ origin, isFolder }: Origin): CrossbakeError {
  const isIgnored = isFolder && existsSync(join(origin, "Cargo.lock"));
  const problem = isIgnored
    ? "its Cargo.lock is one of the files that git ignores"
    : "has no Cargo.lock that says which";
  return new CrossbakeError("no-lock-file", `The project needs crates, and ${problem}.`, {
    hint: isIgnored
      ? "A folder's ignored files are no part of its source. Take Cargo.lock out of .gitignore."
      : "Run cargo generate-lockfile in it, and keep that file out of .gitignore.",
  });
}

/** The folders of a workspace's packages, those that it builds by default first. */
function membersOf(project: Project, workspace: TomlTable): string[] {
  const folders = project.files.filter((path) => path.endsWith("/Cargo.toml")).map(posix.dirname);
  return [workspace["default-members"], workspace.members].flat().flatMap((pattern) => {
    const parts = posix.normalize(`${textOf(pattern) ?? "."}/`).split("*");
    const form = new RegExp(`^${parts.map((part) => part.replace(/\W/g, "\\$&")).join("[^/]*")}$`);
    return folders.filter((folder) => form.test(`${folder}/`));
  });
}

function makesProduct(project: Project, folder: string, { package: own, bin, lib }: TomlTable): boolean {
  const kinds = [tableOf(lib)["crate-type"] ?? tableOf(lib).crate_type].flat();
  const hasProgram = project.files.some((path) => /^src\/(main\.rs$|bin\/)/.test(posix.relative(folder, path)));
  return own !== undefined && (bin !== undefined || hasProgram || kinds.includes("cdylib"));
}

function needsCrates(manifest: TomlTable): boolean {
  const scopes = [manifest, ...Object.values(tableOf(manifest.target)).map(tableOf)];
  const dependencies = scopes.flatMap((scope) =>
    DEPENDENCY_TABLES.flatMap((name) => Object.values(tableOf(scope[name]))),
  );
  return dependencies.map(tableOf).some(({ path, workspace }) => !path && !workspace);
}
