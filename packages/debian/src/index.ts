export { findMirror } from "./discovery.ts";
export { fetchDebs } from "./fetch.ts";
export { MIRROR_ORIGINS } from "./mirror.ts";
export { resolveDebs } from "./resolve.ts";
export { fetchDebianSource, fetchSourceByHash, resolveDebianSource } from "./source.ts";
export type { PoolFile } from "./transport.ts";
