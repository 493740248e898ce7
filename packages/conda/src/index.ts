export { type CondaRequest, resolveCondaPackages } from "./client.ts";
export { type CondaFile, fetchCondaFile, unpackCondaFile } from "./files.ts";
