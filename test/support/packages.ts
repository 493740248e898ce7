import { join } from "node:path";
import { packTarball, tarballName, writeOutputs } from "@crossbake/artifact";
import { folderWith } from "./cli.ts";

/** Writes a package of these files into `out`, as a build would, and gives its manifest's path. No sandbox is needed. */
export async function packaged(
  out,
  name,
  files,
  { version = "1.0.0", triplets = ["x86_64-linux-gnu"], ...fields } = {},
) {
  const [info, tree, folder] = [{ name, version }, folderWith(files), folderWith()];
  const builds = [];
  for (const triplet of triplets) {
    const tarball = tarballName(info, triplet);
    const empty = { sources: [], products: {}, findings: [], dependencies: [], shards: {}, runtimes: [] };
    const record = { tarball, ...(await packTarball(tree, join(folder, tarball))), ...empty, ...fields };
    builds.push({ triplet, record, folder });
  }
  return writeOutputs(out, info, builds);
}
