export { fetchManifest, readManifest, tarballLocation } from "./manifest.ts";
export type * from "./manifest-types.ts";
export { logTarballName, manifestName, parseTarballName, sbomName, tarballName } from "./names.ts";
export { type FinishedBuild, filesOf, writeOutputs } from "./outputs.ts";
export { manifestsInIndex, readIndexSetting } from "./package-index.ts";
export { type PackedTarball, packLogs, packTarball } from "./tarball.ts";
