export { type CondaRequest, resolveCondaPackages } from "./client.ts";
export { condaEntries, placeholdersOf } from "./entries.ts";
export { type CondaFile, fetchCondaFile, unpackCondaFile } from "./files.ts";
