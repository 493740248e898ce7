import { copyFile, mkdir } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { CrossbakeError, type PackageJson, readPackageJson, runProgram } from "@crossbake/core";
import { GENERATED_MARK, jsonText, writeFiles } from "../folder.ts";
import { publishConfigOf, type Release } from "./release.ts";

/** A package as its author would publish it, without the binaries that lie in it. */
export interface AuthorsPackage {
  folder: string;
  json: PackageJson & Pick<Release, "name" | "version">;
  files: string[];
}

/** They would run again at publishing, in a folder that lacks the sources and tools for them. */
const PACKING_SCRIPTS = ["prepublish", "prepublishOnly", "prepack", "prepare", "postpack"];

export async function readAuthorsPackage(from: string, out: string): Promise<AuthorsPackage> {
  const folder = resolve(from);
  if (out === folder) throw refusal("--out is the package's own folder.", "Give --out another, such as one inside it.");
  const json = await readPackageJson(folder);
  const { name = "", version } = json ?? {};
  if (!version || !/^(@\w[\w.-]*\/)?\w[\w.-]*$/.test(name)) {
    throw refusal(
      `${folder} has no package.json with a valid name and a version.`,
      "Give --from the package's folder.",
    );
  }
  const ranges = Object.entries({ ...json?.dependencies, ...json?.optionalDependencies, ...json?.peerDependencies });
  const local = ranges.find(([, range]) => /^(workspace|catalog):/.test(range));
  if (local) {
    const hint = "Pack the package with your package manager, unpack that, and give its folder to --from.";
    throw refusal(`${name} asks for ${local.join(" as ")}, which holds only in its workspace.`, hint);
  }
  const words = ["npm", "pack", "--dry-run", "--json", "--ignore-scripts", "--no-update-notifier"];
  const { status, stdout, stderr } = await runProgram(words, { cwd: folder });
  if (status !== 0)
    throw refusal(`npm cannot list the files of ${folder}:\n${stderr.trim()}`, "Make npm pack work there.");
  // Some releases of npm run `prepare` all the same, and its output comes first.
  const [packed] = Object.values<{ files: { path: string }[] }>(JSON.parse(stdout.slice(stdout.search(/^[[{]$/m))));
  const isOutput = (path: string): boolean => out.startsWith(folder + sep) && join(folder, path).startsWith(out + sep);
  const files = (packed?.files ?? [])
    .map(({ path }) => path)
    .filter((path) => !/^prebuilds\/|^(?!node_modules\/).*\.node$/.test(path) && !isOutput(path));
  return { folder, json: { ...json, name, version }, files };
}

export async function copyAuthorsPackage(
  { folder, json, files }: AuthorsPackage,
  { name, version, repository }: Release,
  staging: string,
): Promise<void> {
  for (const path of files) {
    await mkdir(dirname(join(staging, path)), { recursive: true });
    await copyFile(join(folder, path), join(staging, path));
  }
  const scripts = Object.entries(json.scripts ?? {}).filter(([script]) => !PACKING_SCRIPTS.includes(script));
  await writeFiles(staging, {
    "package.json": jsonText({
      ...json,
      ...{ name, version, repository },
      // The folder holds just what is to be packed, which is now more than this listed.
      files: undefined,
      scripts: json.scripts && Object.fromEntries(scripts),
      publishConfig: publishConfigOf(staging, json.publishConfig),
    }),
    ".npmignore": `# ${GENERATED_MARK}\n`,
  });
}

function refusal(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("bad-package", message, { hint, kind: "usage" });
}
