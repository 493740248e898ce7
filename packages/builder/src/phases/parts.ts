import { mkdir, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { type ManifestBuild, type ManifestTree, packTarball, partTarballName, tarballName } from "@crossbake/artifact";
import { binariesIn, Tree } from "@crossbake/audit";
import { CrossbakeError } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { SandboxConfig } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import type { Audited } from "./audit.ts";
import { removeEmptyFolders } from "./dependency-files.ts";
import type { Job } from "./job.ts";
import { runEach } from "./package-tools.ts";
import type { Workspace } from "./workspace.ts";

/** What only a compiler or a build system reads. */
const DEVELOPMENT_FILE = /^(include\/|(lib|lib64|share)\/(pkgconfig|cmake|aclocal)\/|lib(64)?\/.*\.(a|lib|def)$)/s;

/** Moves each binary's debug information into a tree beside the workspace. */
export async function splitDebugSymbols(job: Job, workspace: Workspace, config: SandboxConfig): Promise<void> {
  const folder = workspace.onHost("/debug");
  await mkdir(folder);
  const { platform, row } = job.spec.toolchain;
  const script = ["/bin/bash", `${PATHS.shell}/split-debug.sh`, row.format];
  const commands = binariesIn(new Tree(workspace.prefix), platform).map(({ path }) => [...script, path]);
  // In the script's workspace, since a Mach-O file leaves its debug information in its objects.
  const complaints = await runEach(job, { ...config, readWrite: { ...config.readWrite, "/debug": folder } }, commands);
  workspace.checkPrefix();
  if (!complaints.includes("crossbake:")) return;
  throw new CrossbakeError("split-failed", `Debug symbols could not be split off:\n${complaints.trim()}`, {
    hint: 'Leave "debug" out of the recipe\'s `split`.',
  });
}

/** Packs the prefix into `folder`, as one tarball or as the parts that the recipe asks for. */
export async function packParts(
  { spec: { recipe, platform } }: Job,
  workspace: Workspace,
  { tree, products }: Audited,
  folder: string,
): Promise<ManifestTree & Pick<ManifestBuild, "parts">> {
  const pack = async (from: string, tarball: string): Promise<ManifestTree> => ({
    tarball,
    ...(await packTarball(from, join(folder, tarball))),
  });
  if (recipe.split.includes("dev")) {
    const isProduct = (path: string): boolean => products.some((product) => `${path}/`.startsWith(`${product.path}/`));
    await mkdir(workspace.onHost("/dev"));
    for (const { path, type, onDisk } of tree.entries) {
      if (type === "directory" || !DEVELOPMENT_FILE.test(path) || isProduct(path)) continue;
      await mkdir(dirname(workspace.onHost(`/dev/${path}`)), { recursive: true });
      await rename(onDisk, workspace.onHost(`/dev/${path}`));
    }
    removeEmptyFolders(tree);
  }
  const parts: ManifestBuild["parts"] = {};
  for (const part of recipe.split) {
    parts[part] = await pack(workspace.onHost(`/${part}`), partTarballName(recipe, part, triplet(platform)));
  }
  const main = await pack(workspace.prefix, tarballName(recipe, triplet(platform)));
  return { ...main, parts: recipe.split.length > 0 ? parts : undefined };
}
