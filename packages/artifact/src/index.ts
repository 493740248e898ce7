export { expectDeflating } from "./deflate-pool.ts";
export { fetchManifest, isRemote, manifestText, readManifest, tarballLocation } from "./manifest.ts";
export type * from "./manifest-types.ts";
export { manifestName, packageKey, parseTarballName, partTarballName, sbomName, tarballName } from "./names.ts";
export { type FinishedBuild, filesOf, writeOutputs } from "./outputs.ts";
export { manifestsInIndex, readIndexSetting } from "./package-index.ts";
export { buildFor, type Destination, type Published, withRuntimeDependencies } from "./published.ts";
export { packLogs, packTarball } from "./tarball.ts";
export { type Artifact, publishedArtifact, unpackBuild } from "./unpack.ts";
