import { mkdir, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { type ManifestBuild, type ManifestTree, packTarball, partTarballName, tarballName } from "@crossbake/artifact";
import { triplet } from "@crossbake/platform";
import type { BuildSpec } from "../spec.ts";
import type { Audited } from "./audit.ts";
import { removeEmptyFolders } from "./dependency-files.ts";
import type { Outcome } from "./outcome.ts";
import type { Workspace } from "./workspace.ts";

/** What only a compiler or a build system reads. */
const DEVELOPMENT_FILE = /^(include\/|(lib|lib64|share)\/(pkgconfig|cmake|aclocal)\/|lib(64)?\/.*\.(a|lib|def)$)/s;

export interface Packed {
  trees: ManifestTree & Pick<ManifestBuild, "parts">;
  /** The paths of those that a user who compiles against the package would unpack. */
  tarballs: string[];
}

/** Packs the prefix into `folder`, as one tarball or as the parts that the recipe asks for. */
export async function packParts(
  { recipe, platform, testSkipped }: BuildSpec,
  workspace: Workspace,
  { tree, products }: Audited,
  folder: string,
): Promise<Outcome<Packed>> {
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
  return {
    trees: { ...main, parts: recipe.split.length > 0 ? parts : undefined },
    tarballs: [main, parts.dev ?? []].flat().map(({ tarball }) => join(folder, tarball)),
    ...(testSkipped && { test: "skipped", testReason: testSkipped }),
  };
}
