import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { ManifestDependency } from "@crossbake/artifact";
import { sha256, sha256OfValue, shippedPath } from "@crossbake/core";
import { triplet } from "@crossbake/platform";
import type { SourceIdentity } from "@crossbake/sources";
import type { BuildSpec } from "./spec.ts";

/** The bundle holds the wrappers' tables, the auditor and the packer; the other folders hold what they run and read. */
const CODE_FOLDERS = ["dist", "packages/toolchain/shell", "packages/toolchain/shell/bin", "platforms/symbols"];

export interface Ingredients {
  spec: BuildSpec;
  sources: readonly SourceIdentity[];
  /** As the manifest will list them. */
  dependencies: readonly ManifestDependency[];
  /** The tree hashes of all that is installed, by where it goes. */
  installed: Record<string, string[]>;
  shardIds: Record<string, string>;
  code: string;
}

export type KeyInputs = Omit<Ingredients, "spec"> & { recipe: Partial<BuildSpec["recipe"]>; [other: string]: unknown };

export function cacheKey(ingredients: Ingredients): string {
  return sha256OfValue(keyInputs(ingredients));
}

/** All that can change a build's bytes or its record. Where the recipe lies and what else it builds cannot. */
export function keyInputs({ spec, ...others }: Ingredients): KeyInputs {
  const { recipe, platform, toolchain, products, waivers, sdk, skipAudit, lenient, trial, testSkipped } = spec;
  const { name, version, script, test, emulate, split, lockFiles } = recipe;
  return {
    ...others,
    recipe: { name, version, script, test, emulate, split, lockFiles },
    triplet: triplet(platform),
    toolchain,
    products: products.map((product) => ({ ...product, platforms: undefined })),
    waivers: waivers.map((waiver) => ({ ...waiver, platforms: undefined })),
    options: { sdk: sdk?.digest, skipAudit, lenient, loads: trial?.loads, testSkipped },
  };
}

/** A hash of Crossbake's own code, as it is installed at `root`. */
export function codeFingerprint(root = shippedPath()): string {
  const hashes = CODE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { withFileTypes: true })
      .filter((entry) => entry.isFile() && !/^\.|\.d\.ts$/.test(entry.name))
      .map(({ name }) => `${name} ${sha256(readFileSync(join(root, folder, name)))}`),
  );
  return sha256(hashes.sort().join("\n"));
}
