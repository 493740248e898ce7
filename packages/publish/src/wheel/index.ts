import { cp } from "node:fs/promises";
import { join } from "node:path";
import { fetchManifest, type Manifest, type Published } from "@crossbake/artifact";
import { Tree } from "@crossbake/audit";
import { CrossbakeError, reportTask, sha256OfFile, unlessMissing } from "@crossbake/core";
import { isConcrete, triplet } from "@crossbake/platform";
import type { Store } from "@crossbake/store";
import { jsonText, lines, template, writeFiles } from "../folder.ts";
import { baselineBuilds, commandsOf } from "../machines.ts";
import { type Chosen, writePrefix } from "../prefix.ts";
import { type WrittenFile, withChecksums } from "../written-files.ts";
import { writeZip } from "../zip-writer.ts";
import { checkedVersion, platformTags, pythonNames, pythonVersion } from "./names.ts";

export interface WheelOptions {
  name?: string;
  packageVersion?: string;
  buildNumber?: number;
}

interface Project extends ReturnType<typeof pythonNames> {
  name: string;
  version: string;
}

/** What a manylinux or musllinux tag promises to be absent. */
const BREAKS_POLICY = ["missing-library", "symbol-version", "libc"];

/** A wheel for each platform that Python has a tag for. */
export async function writeWheels(
  store: Store,
  location: string,
  out: string,
  options: WheelOptions = {},
): Promise<WrittenFile[]> {
  const manifest = await fetchManifest(store, location);
  const { packageVersion, buildNumber, name = manifest.name.replaceAll("+", "p") } = options;
  const version = packageVersion ? checkedVersion(packageVersion) : pythonVersion(manifest.version, buildNumber);
  const project = { name, version, ...pythonNames(name) };
  const files: string[] = [];
  for (const chosen of baselineBuilds(location, manifest)) {
    const platform = triplet(chosen.platform);
    if (tagsOf(chosen, [chosen.build]).length === 0) {
      store.emit({ type: "warning", message: `Python has no platform tag for ${platform}, which gets no wheel.` });
      continue;
    }
    const write = (folder: string): Promise<string> => writeWheel(store, project, chosen, folder, out);
    files.push(
      await reportTask(store.emit, `Writing the wheel for ${platform}`, () =>
        store.withTemporaryFolder("wheel", write),
      ),
    );
  }
  if (files.length > 0) return withChecksums(manifest, "wheel", out, files);
  throw new CrossbakeError("wrong-platform", `${manifest.name} has no build that a wheel can be made of.`, {
    hint: "Build it for Linux, macOS or Windows.",
  });
}

async function writeWheel(
  store: Store,
  project: Project,
  chosen: Chosen,
  folder: string,
  out: string,
): Promise<string> {
  const { stem, module, version } = project;
  const [info, prefix] = [`${stem}-${version}.dist-info`, join(folder, module, "prefix")];
  const { products, builds } = await writePrefix(store, chosen, prefix);
  const tags = honestTags(store, chosen, builds);
  const commands = [...commandsOf([chosen.build.record])].filter(([command]) => {
    if (/^\w[\w.-]*$/.test(command)) return true;
    store.emit({ type: "warning", message: `pip cannot make a command named ${command}. It is only a path.` });
    return false;
  });
  await unlessMissing(cp(join(prefix, "share/licenses"), join(folder, info, "licenses"), { recursive: true }));
  await writeFiles(folder, {
    [`${module}/__init__.py`]: await template("paths.py"),
    [`${module}/_commands.py`]: await template("commands.py"),
    [`${module}/artifact.json`]: jsonText({ products, commands: commands.map(([, variable]) => variable) }),
    [`${info}/METADATA`]: metadata(project, chosen.build.manifest),
    [`${info}/WHEEL`]: lines(
      ...["Wheel-Version: 1.0", "Generator: crossbake", `Root-Is-Purelib: ${tags[0] === "any"}`],
      ...tags.map((tag) => `Tag: py3-none-${tag}`),
    ),
    [`${info}/entry_points.txt`]: lines(
      "[console_scripts]",
      ...commands.map(([command], index) => `${command} = ${module}._commands:run_${index}`),
    ),
  });
  await writeFiles(folder, { [`${info}/RECORD`]: await recordOf(new Tree(folder), `${info}/RECORD`) });
  const file = join(out, `${stem}-${version}-py3-none-${tags.join(".")}.whl`);
  // Installers read the end of a wheel first.
  const isInfo = ({ path }: { path: string }): number => Number(path.startsWith(`${info}/`));
  await writeZip(
    file,
    new Tree(folder).files.sort((left, right) => isInfo(left) - isInfo(right)),
  );
  return file;
}

function tagsOf({ platform }: Chosen, builds: readonly Published[]): string[] {
  return isConcrete(platform) ? platformTags(platform, builds) : ["any"];
}

/** A build whose audit was overruled may need more of the system than its tag would allow. */
function honestTags(store: Store, chosen: Chosen, builds: readonly Published[]): string[] {
  const tags = tagsOf(chosen, builds);
  const findings = builds.flatMap(({ record }) => record.findings);
  const breach = findings.find(({ check, severity }) => severity !== "fixed" && BREAKS_POLICY.includes(check));
  const plain = tags.at(-1)?.replace(/^(many|musl)linux_\d+_\d+/, "linux");
  if (!breach || !plain?.startsWith("linux")) return tags;
  const message = `The wheel is tagged ${plain}, which public indexes refuse, because of ${breach.path}: ${breach.message}`;
  store.emit({ type: "warning", message });
  return [plain];
}

function metadata({ name, version, module }: Project, { description, homepage, license }: Manifest): string {
  const fields = {
    "Metadata-Version": "2.1",
    Name: name,
    Version: version,
    Summary: description,
    "Home-page": homepage,
    License: license,
    "Requires-Python": ">=3.7",
  };
  return lines(
    ...Object.entries(fields).flatMap(([key, value]) =>
      value ? `${key}: ${value.replace(/[\s\p{Cc}]+/gu, " ")}` : [],
    ),
    `\nPrebuilt files. Each name in the module \`\`${module}\`\` is the absolute path of one.`,
  );
}

async function recordOf({ files }: Tree, own: string): Promise<string> {
  const rows = [];
  for (const { path, onDisk, size } of files) {
    const digest = Buffer.from(await sha256OfFile(onDisk), "hex").toString("base64url");
    rows.push(`${/[",\r\n]/.test(path) ? `"${path.replaceAll('"', '""')}"` : path},sha256=${digest},${size}`);
  }
  return lines(...rows, `${own},,`);
}
