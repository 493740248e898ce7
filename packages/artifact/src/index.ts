export { fetchManifest, readManifest, tarballLocation } from "./manifest.ts";
export type * from "./manifest-types.ts";
export { logTarballName, manifestName, tarballName } from "./names.ts";
export { type FinishedBuild, writeOutputs } from "./outputs.ts";
export { type PackedTarball, packLogs, packTarball } from "./tarball.ts";
