export { fetchDebs, type PoolFile } from "./fetch.ts";
export { type DebRequest, type LockedDeb, resolveDebs } from "./resolve.ts";
export { fetchDebianSource, resolveDebianSource } from "./source.ts";
