import { join } from "node:path";
import { type ManifestBuild, type ManifestDependency, packLogs, partTarballName } from "@crossbake/artifact";
import { type LocatedProduct, OTHER_CHECKS, type Waivers } from "@crossbake/audit";
import { triplet } from "@crossbake/platform";
import type { StoredBuild } from "../cache.ts";
import type { Progress } from "../job.ts";
import type { BuildSpec } from "../spec.ts";
import type { Audited } from "./audit.ts";
import type { Materials } from "./materials.ts";
import { judged } from "./outcome.ts";
import type { Packed } from "./parts.ts";

interface Results {
  records: readonly ManifestDependency[];
  materials: Pick<Materials, "logs" | "shardIds" | "testLibc" | "locked">;
  audited: Audited;
  packed: Packed;
  waivers: Waivers;
  progress: Progress;
}

/** Packs the logs into `folder`, beside the tarballs, and describes the build as its manifest will. */
export async function recordBuild(spec: BuildSpec, results: Results, folder: string): Promise<StoredBuild> {
  const { recipe, platform, toolchain, skipAudit, lenient, trial } = spec;
  const { records, materials, audited, packed, waivers, progress } = results;
  const tarball = partTarballName(recipe, "logs", triplet(platform));
  const { sha256, size } = await packLogs(recipe.name, materials.logs.written(recipe.name), join(folder, tarball));
  const unused = skipAudit ? [] : waivers.unused(trial?.loads ? [] : [OTHER_CHECKS.load.name]);
  const { compiler, version, fullTarget, floor, goVersion, rustVersion } = toolchain;
  const record: ManifestBuild = {
    ...packed.trees,
    logs: { tarball, sha256, size },
    sources: [],
    packages: materials.locked?.packages,
    products: productRecords(audited.products),
    findings: [...progress.findings, ...judged(unused, lenient)],
    dependencies: records,
    toolchain:
      recipe.compilers.length > 0 ? { compiler, version, fullTarget, floor, goVersion, rustVersion } : undefined,
    shards: materials.shardIds,
    runtimes: audited.runtimes,
    test: progress.test,
    testReason: progress.testReason,
    testLibc: materials.testLibc,
  };
  return { record, folder };
}

function productRecords(products: readonly LocatedProduct[]): ManifestBuild["products"] {
  return Object.fromEntries(
    products.map(({ product: { variable, type, dontDlopen, dlopenFlags }, path, soname }) => [
      variable,
      {
        type,
        path,
        soname,
        dontDlopen: dontDlopen || undefined,
        dlopenFlags: dlopenFlags.length > 0 ? dlopenFlags : undefined,
      },
    ]),
  );
}
