export { fetchDebs, type PoolFile } from "./fetch.ts";
export { resolveDebs } from "./resolve.ts";
export { fetchDebianSource, resolveDebianSource } from "./source.ts";
